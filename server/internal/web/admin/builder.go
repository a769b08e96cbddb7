package admin

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

const builderPath = "/admin/grant"

// shownChoices is how many people, and how many cards, the builder lists.
const shownChoices = 30

// A builderPage is the grant builder. All its state is in its form, so two admins or two tabs never meet.
type builderPage struct {
	Rule                 access.Rule // in the making
	Everyone, Everything bool
	Person, Document     string // what the two lists are searched for
	Draft                []access.Rule
	Blank                bool // no form was sent, so the browser may bring back the one that it kept
	Failure, Success     string

	Model                *access.Model
	WhoCells, WhatCells  []cell
	Statuses             cell
	People, Cards        []choice
	PeopleIn, CardsIn    int // how many the rule covers
	MorePeople, MoreDocs bool
}

type cell struct {
	Heading message.Key
	Choices []choice
}

type choice struct {
	Cell, ID, Name, Note string
	Chosen               bool
}

func showBuilder(c *frame.Context, w *archive.Workstation) error {
	return renderBuilder(c, w, builderPage{Rule: access.Rule{Allow: access.View}, Blank: true}, nil)
}

func submitBuilder(c *frame.Context, w *archive.Workstation) error {
	f, err := c.Form()
	if err != nil {
		return err
	}
	page, err := readBuilder(f)
	if err != nil {
		return err
	}
	row, notARow := strconv.Atoi(f.Get("remove"))
	switch {
	case f.Has("add"):
		if err = page.check(); err == nil {
			page = builderPage{Rule: access.Rule{Allow: page.Rule.Allow}, Draft: append(page.Draft, page.Rule)}
		}
	case f.Has("save") && len(page.Draft) > 0:
		return confirm(c, archive.Change{Base: w.Revision, Ops: newRules(page.Draft, w.Model)}, builderPath)
	case notARow == nil && row >= 0 && row < len(page.Draft):
		page.Draft = slices.Delete(page.Draft, row, row+1)
	}
	return renderBuilder(c, w, page, err)
}

func readBuilder(f url.Values) (page builderPage, err error) {
	page = builderPage{Person: f.Get("person"), Document: f.Get("q"), Everyone: f.Has("everyone"), Everything: f.Has("everything")}
	page.Rule = access.Rule{
		Who:   access.Who{User: f["user"], Position: f["position"], Group: f["group"]},
		What:  access.What{Document: f["document"], Product: f["product"], Type: f["type"], Section: f["section"], Class: f["class"], Status: f["status"]},
		Allow: access.Action(f.Get("allow")), Until: f.Get("until"), Reason: strings.TrimSpace(f.Get("reason")), IncludeHeads: f.Has("heads"),
	}
	if grantVerbs[page.Rule.Allow] == "" || json.Unmarshal([]byte(cmp.Or(f.Get("draft"), "[]")), &page.Draft) != nil {
		return page, frame.ErrBadForm
	}
	return page, nil
}

func (p builderPage) noWho() bool {
	return len(p.Rule.Who.User)+len(p.Rule.Who.Position)+len(p.Rule.Who.Group) == 0
}

func (p builderPage) noWhat() bool {
	w := p.Rule.What
	return len(w.Document)+len(w.Product)+len(w.Type)+len(w.Section)+len(w.Class)+len(w.Status) == 0
}

// check lets no slip widen a grant: "all" must be said, and a search alone narrows nothing.
func (p builderPage) check() error {
	switch {
	case p.noWho() != p.Everyone:
		return errEveryone
	case p.noWhat() != p.Everything:
		return errEverything
	case p.Person != "" && p.Rule.Who.User == nil, p.Document != "" && p.Rule.What.Document == nil:
		return frame.Refuse(http.StatusBadRequest, "form.SearchLeft")
	case p.Rule.IncludeHeads && p.Rule.Who.Group == nil:
		return frame.Refuse(http.StatusBadRequest, "form.HeadsNeedGroup")
	}
	return nil
}

// Chosen reports whether the rule in the making has both its sides.
func (p builderPage) Chosen() bool {
	return (p.Everyone || !p.noWho()) && (p.Everything || !p.noWhat())
}

func (p *builderPage) Current() *access.Rule { return &p.Rule }

func (p builderPage) Rows() (rows []*access.Rule) {
	for i := range p.Draft {
		rows = append(rows, &p.Draft[i])
	}
	return rows
}

func (p builderPage) DraftText() (string, error) {
	text, err := json.Marshal(p.Draft)
	return string(text), err
}

// newRules names each rule after its cells, so that the map reads well in git.
func newRules(rules []access.Rule, m *access.Model) (ops []edit.Op) {
	taken := maps.Clone(m.Rules)
	for _, rule := range rules {
		var words []string
		for _, ids := range [][]string{rule.Who.Group, rule.Who.Position, rule.Who.User, rule.What.Product, rule.What.Type, rule.What.Class, rule.What.Status} {
			words = append(words, ids[:min(len(ids), 1)]...)
		}
		stem := strings.Join(append(words, string(rule.Allow)), "-")
		rule.ID = stem
		for n := 2; taken[rule.ID] != nil; n++ {
			rule.ID = fmt.Sprint(stem, "-", n)
		}
		taken[rule.ID], ops = &rule, append(ops, grantOp(rule))
	}
	return ops
}

func grantOp(rule access.Rule) edit.Op {
	item := edit.Item{}
	for side, cells := range map[[2]string]map[string][]string{
		{"who", "everyone"}: {"user": rule.Who.User, "position": rule.Who.Position, "group": rule.Who.Group},
		{"what", "everything"}: {
			"document": rule.What.Document, "product": rule.What.Product, "type": rule.What.Type, "section": rule.What.Section, "class": rule.What.Class,
			"status": rule.What.Status,
		},
	} {
		item[side[0]] = edit.Value{Texts: []string{side[1]}}
		for name, ids := range cells {
			if len(ids) > 0 {
				item[side[0]+"."+name] = edit.Value{Texts: ids, List: len(ids) > 1}
				delete(item, side[0])
			}
		}
	}
	for key, text := range map[string]string{
		"allow": string(rule.Allow), "until": rule.Until, "reason": rule.Reason, "approved_by": rule.ApprovedBy,
		"include_heads": map[bool]string{true: "true"}[rule.IncludeHeads],
	} {
		if text != "" {
			item[key] = edit.Value{Texts: []string{text}}
		}
	}
	return edit.Op{List: "rules", ID: rule.ID, Set: item}
}
