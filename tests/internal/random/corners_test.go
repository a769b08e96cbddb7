package random

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/reference"
)

// corners has an entry for each corner looked for: whether it was ever reached.
type corners map[string]bool

func (c corners) note(name string, reached bool) {
	c[name] = c[name] || reached
}

func TestCornersAreReached(t *testing.T) {
	c := corners{}
	for seed := range uint64(seeds) {
		e := Enterprise(seed, now)
		c.noteStaff(e)
		c.noteProducts(e)
		c.noteCards(e)
		c.noteRules(e)
		c.noteEffects(seed)
	}
	for name, reached := range c {
		if !reached {
			t.Errorf("never reached: %s", name)
		}
	}
}

func (c corners) noteStaff(e *reference.Enterprise) {
	parents := map[string]string{}
	for _, g := range e.Groups {
		parents[g.ID] = g.Parent
	}
	for _, g := range e.Groups {
		c.note("three levels of groups", parents[g.Parent] != "")
		c.note("a forest", g.Parent == "" && e.Groups[0].Parent == "" && g != e.Groups[0])
		for _, u := range e.Users {
			heads := strings.EqualFold(u.Login, g.Head)
			c.note("a head outside the group", heads && !slices.Contains(u.Groups, g.ID))
			c.note("a head in another case", heads && u.Login != g.Head)
		}
	}
	for _, u := range e.Users {
		for _, role := range []reference.Role{"", reference.RoleUser, reference.RoleArchivist, reference.RoleAuditor, reference.RoleAdmin} {
			c.note(fmt.Sprintf("role %q, enabled", role), u.Role == role && !u.Disabled)
			c.note(fmt.Sprintf("role %q, disabled", role), u.Role == role && u.Disabled)
		}
		for _, id := range []string{"007", "no", "1.10"} {
			c.note("login "+id, u.Login == id)
			c.note("group "+id, slices.Contains(u.Groups, id))
		}
		c.note("no clearance", u.Clearance == "")
		c.note("a login in mixed case", u.Login != strings.ToLower(u.Login))
	}
}

func (c corners) noteProducts(e *reference.Enterprise) {
	parts := map[string][]string{}
	for _, p := range e.Products {
		parts[p.ID] = p.Parts
	}
	for _, p := range e.Products {
		reached := map[string]bool{}
		for _, part := range p.Parts {
			for _, below := range parts[part] {
				c.note("a diamond", reached[below])
				reached[below] = true
			}
		}
		c.note("a labelled product between others", p.Label != "" && p.Label != e.Labels[0] && p.Parts != nil &&
			slices.ContainsFunc(e.Products, func(whole reference.Product) bool { return slices.Contains(whole.Parts, p.ID) }))
	}
}

func (c corners) noteCards(e *reference.Enterprise) {
	for _, card := range e.Cards {
		got, automatic := e.Classify(card), card.Corrected == reference.Classification{}
		for _, typ := range []string{"spec", "part", "Д", "Д11", "1.10", "espd:spec", "espd:34"} {
			c.note("type "+typ, automatic && got.Type == typ)
		}
		for _, section := range []string{"radio", "devices", "007", "parts", "programs", "other"} {
			c.note("section "+section, automatic && got.Section == section)
		}
		for _, system := range []reference.System{reference.SystemESKD, reference.SystemESPD, reference.SystemUnknown} {
			c.note(fmt.Sprint("an unknown type in system ", system), automatic && card.System == system && got.Type == reference.Unknown)
		}
		c.note("Д11 as a part of Д", automatic && card.Part == "11" && got.Type == "Д")
		c.note("an overridden class", automatic && got.Type == "ТУ" && got.Class != "design")
		c.note("a site class", got.Class == "quality")
		c.note("a type without a code", got.Type == "act")
		c.note("a type corrected alone", card.Corrected.Type != "" && card.Corrected.Class == "")
		c.note("an unknown type of a known class", got.Type == reference.Unknown && got.Class != reference.Unknown)
		c.note("a corrected section", card.Corrected.Section != "")
		c.note("an execution", card.System == reference.SystemESKD && card.Execution != "")
		c.note("no product", card.Products == nil)
	}
}

func (c corners) noteRules(e *reference.Enterprise) {
	c.note("no rules", e.Rules == nil)
	c.note("only denials", e.Rules != nil && !slices.ContainsFunc(e.Rules, func(r reference.Rule) bool { return r.Allow != "" }))
	registered := each(e.Cards, func(card reference.Card) string { return card.Designation })
	logins := each(e.Users, func(u reference.User) string { return u.Login })
	for _, r := range e.Rules {
		c.note("everyone", r.Who.IsZero())
		c.note("everything", r.What.IsZero())
		c.noteCells("who", r.Who.User, r.Who.Position, r.Who.Group)
		c.noteCells("except", r.Except.User, r.Except.Position, r.Except.Group)
		c.noteCells("what", r.What.Document, r.What.Product, r.What.Type, r.What.Section, r.What.Class, r.What.Label, r.What.Status)
		for i, day := range daysAround(e.Date(now)) {
			c.note(fmt.Sprintf("from today%+d", i-1), r.From == day)
			c.note(fmt.Sprintf("until today%+d", i-1), r.Until == day)
		}
		c.note("an unregistered document", r.What.Document != nil && !slices.Contains(registered, r.What.Document[0]))
		c.note("a user in another case", r.Who.User != nil && !slices.Contains(logins, r.Who.User[0]))
	}
}

func (c corners) noteCells(key string, cells ...[]string) {
	values := len(slices.Concat(cells...))
	for i, cell := range cells {
		name := fmt.Sprintf("cell %d of %s", i, key)
		c.note(name+" alone", len(cell) == 1 && values == 1)
		c.note(name+" as a list", len(cell) > 1 && values == len(cell))
		c.note(name+" with another", cell != nil && values > len(cell))
	}
}

// noteEffects looks for features that change an answer when taken away: one that
// is present but never decides anything tests nothing.
func (c corners) noteEffects(seed uint64) {
	forRules := func(change func(*reference.Rule)) func(*reference.Enterprise) {
		return func(e *reference.Enterprise) {
			for i := range e.Rules {
				change(&e.Rules[i])
			}
		}
	}
	forProducts := func(change func(*reference.Product)) func(*reference.Enterprise) {
		return func(e *reference.Enterprise) {
			for i := range e.Products {
				change(&e.Products[i])
			}
		}
	}
	for name, remove := range map[string]func(*reference.Enterprise){
		"except matters":         forRules(func(r *reference.Rule) { r.Except = reference.Who{} }),
		"include_heads matters":  forRules(func(r *reference.Rule) { r.IncludeHeads = false }),
		"dates matter":           forRules(func(r *reference.Rule) { r.From, r.Until = "", "" }),
		"statuses matter":        forRules(func(r *reference.Rule) { r.What.Status = nil }),
		"items matter":           forProducts(func(p *reference.Product) { p.Items = nil }),
		"parts matter":           forProducts(func(p *reference.Product) { p.Parts = nil }),
		"hidden products matter": forProducts(func(p *reference.Product) { p.Label = "" }),
	} {
		if !c[name] {
			without := Enterprise(seed, now)
			remove(without)
			c.note(name, !slices.Equal(listings(Enterprise(seed, now)), listings(without)))
		}
	}
}

func listings(e *reference.Enterprise) []string {
	ev := reference.NewEvaluator(e)
	return each(e.Users, func(u reference.User) string {
		filter := reference.Filter{Product: []string{e.Products[0].ID}}
		return fmt.Sprint(ev.Listing(u.Login, reference.ActionCard, filter, e.Date(now)))
	})
}
