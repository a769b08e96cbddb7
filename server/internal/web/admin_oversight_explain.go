package web

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/server/archive"
)

type explainPage struct {
	archive.Inquiry
	User  picker
	Model *access.Model

	Why     *archive.Explanation
	Who     *archive.Roster
	Holders []archive.Holder
	Leaf    leaf

	Failure, Success string
}

// AsksContext is true where site policy reads one.
func (p explainPage) AsksContext() bool {
	return p.Context != "" || p.Why != nil && p.Why.LacksContext || p.Who != nil && p.Who.LacksContext
}

// inquire says why of one user, and with none who.
func (v *visit) inquire(w *archive.Workstation) error {
	g := glossary{v.frame, w.Model}
	page := explainPage{Model: w.Model, Inquiry: archive.Inquiry{
		Occasion: archive.Occasion{On: v.QueryParam("on"), Context: strings.TrimSpace(v.QueryParam("context"))},
		Action:   cmp.Or(access.Action(v.QueryParam("action")), access.View), Document: strings.TrimSpace(v.QueryParam("document")),
	}}
	user, err := g.resolve("user", strings.TrimSpace(v.QueryParam("user")))
	if page.User = g.picker(userField, user, v.frame.T("All staff")); err == nil && page.Document != "" {
		err = v.examine(&page, user)
	}
	status := http.StatusOK
	if err != nil {
		status, page.Failure = v.explain(err)
	}
	return v.show(status, "admin_explain", "Who and why", page)
}

func (v *visit) examine(page *explainPage, user string) error {
	ctx := v.Request().Context()
	examiner, err := v.archive.Examiner(ctx, v.caller)
	if err != nil {
		return err
	}
	if user != "" {
		why, err := examiner.Explain(ctx, user, page.Inquiry)
		if err == nil {
			page.Why = &why
		}
		return err
	}
	who, err := examiner.Who(ctx, page.Inquiry)
	if err == nil {
		page.Who = &who
		slices.SortStableFunc(who.Holders, func(a, b archive.Holder) int { return cmp.Compare(a.Name, b.Name) })
		page.Holders, page.Leaf = turnTo(v, who.Holders)
	}
	return err
}

// A groundLine is a grant or a denial as a page shows it.
type groundLine struct {
	archive.Ground
	Text, Link string
}

// Ground reads out a rule of the access map. Policy's rows have only their own words.
func (f frame) Ground(g archive.Ground, m *access.Model) groundLine {
	if rule := m.Rules[g.Rule]; rule != nil {
		return groundLine{g, f.Sentence(rule, m), f.ItemPath("rules", g.Rule)}
	}
	line := groundLine{Ground: g, Text: f.Say(cmp.Or(g.Reason, g.What, g.Rule))}
	line.Reason = ""
	return line
}

// Named names an id of any kind.
func (f frame) Named(m *access.Model, kind, id string) string {
	return glossary{f, m}.term(kind, id).Name
}
