package admin

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type explainPage struct {
	archive.Inquiry
	User  picker
	Model *access.Model

	Why     *archive.Explanation
	Who     *archive.Roster
	Holders []archive.Holder
	Pager   pager

	Failure, Success string
}

// AsksContext is true where site policy reads one.
func (p explainPage) AsksContext() bool {
	return p.Context != "" || p.Why != nil && p.Why.LacksContext || p.Who != nil && p.Who.LacksContext
}

// showExplain says why of one user, and with none who.
func showExplain(c *frame.Context, w *archive.Workstation) error {
	g := glossary{c.Frame, w.Model}
	page := explainPage{Model: w.Model, Inquiry: archive.Inquiry{
		Occasion: archive.Occasion{On: c.QueryParam("on"), Context: strings.TrimSpace(c.QueryParam("context"))},
		Action:   cmp.Or(access.Action(c.QueryParam("action")), access.View), Document: strings.TrimSpace(c.QueryParam("document")),
	}}
	user, err := g.resolve("user", strings.TrimSpace(c.QueryParam("user")))
	if page.User = g.picker(userField, user, c.T("sentence.AllStaff")); err == nil && page.Document != "" {
		err = examine(c, &page, user)
	}
	status := http.StatusOK
	if err != nil {
		status, page.Failure = c.Explain(err)
	}
	return pages.Show(c, status, "explain", c.T("admin.WhoAndWhy"), page)
}

func examine(c *frame.Context, page *explainPage, user string) error {
	ctx := c.Ctx()
	examiner, err := c.Archive.Examiner(ctx, c.Caller)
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
		page.Holders, page.Pager = paginate(c, who.Holders)
	}
	return err
}

// A ruleLine is a grant or a denial as a page shows it.
type ruleLine struct {
	archive.Ground
	Text, Link string
}

// ruleLineOf reads out a rule of the access map. Policy's rows have only their own words.
func ruleLineOf(f frame.Frame, g archive.Ground, m *access.Model) ruleLine {
	if rule := m.Rules[g.Rule]; rule != nil {
		return ruleLine{g, sentence(f, rule, m), itemPath("rules", g.Rule)}
	}
	line := ruleLine{Ground: g, Text: cmp.Or(g.Reason, g.What, g.Rule)}
	line.Reason = ""
	return line
}

// nameOf names an id of any kind.
func nameOf(f frame.Frame, m *access.Model, kind, id string) string {
	return glossary{f, m}.term(kind, id).Name
}
