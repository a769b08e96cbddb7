package admin

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

func renderBuilder(c *frame.Context, w *archive.Workstation, page builderPage, refusal error) error {
	who, what := page.Rule.Who, page.Rule.What
	choices := func(kind string, ids, chosen []string) (all []choice) {
		for _, id := range ids {
			one := choice{Cell: kind, ID: id, Name: nameIn(c.Frame, w.Model, kind, id), Chosen: slices.Contains(chosen, id)}
			if kind == "type" {
				one.Note = c.Frame.Code(id)
			}
			all = append(all, one)
		}
		slices.SortFunc(all, func(a, b choice) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
		return all
	}
	page.Model, page.PeopleIn, page.CardsIn = w.Model, len(w.People(who)), w.Cards(what)
	page.WhoCells = []cell{
		{"admin.Group", choices("group", slices.Collect(maps.Keys(w.Model.Groups)), who.Group)},
		{"admin.Position", choices("position", slices.Collect(maps.Keys(w.Model.Positions)), who.Position)},
	}
	whatCell := func(kind string, chosen []string) cell {
		return cell{frame.KindHeadings[kind], choices(kind, c.Frame.IDs(kind), chosen)}
	}
	page.WhatCells = []cell{
		whatCell("product", what.Product), whatCell("type", what.Type), whatCell("section", what.Section), whatCell("class", what.Class),
	}
	page.Statuses = whatCell("status", what.Status)

	// What is ticked stays listed, or a search would drop it from the form and so widen the grant.
	page.People, page.Cards = choices("user", who.User, who.User), choices("document", what.Document, what.Document)
	for _, u := range w.People(access.Who{Position: who.Position, Group: who.Group}) {
		if slices.Contains(who.User, u.ID) || !strings.Contains(strings.ToLower(u.ID+" "+u.Name), strings.ToLower(page.Person)) {
			continue
		}
		if page.MorePeople = len(page.People) >= len(who.User)+shownChoices; page.MorePeople {
			break
		}
		page.People = append(page.People, choice{Cell: "user", ID: u.ID, Name: cmp.Or(u.Name, u.ID), Note: nameIn(c.Frame, w.Model, "position", u.Position)})
	}
	found, err := c.Archive.List(c.Ctx(), c.Caller, archive.Query{
		Product: what.Product, Type: what.Type, Section: what.Section, Class: what.Class, Status: what.Status, Text: page.Document, Limit: shownChoices,
	})
	if err != nil {
		return err
	}
	for _, card := range found.Cards {
		if !slices.Contains(what.Document, card.Designation) {
			page.Cards = append(page.Cards, choice{Cell: "document", ID: card.Designation, Name: card.Designation, Note: card.Title})
		}
	}
	status := http.StatusOK
	if page.MoreDocs = found.NextCursor != nil; refusal != nil {
		status, page.Failure = c.Explain(refusal)
	}
	return pages.Show(c, status, "builder", c.T("admin.GrantAccess"), &page)
}
