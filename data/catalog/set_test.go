package catalog_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

// The largest catalog has rows of few cards and of many, and pages that span several windows.
func TestSetsAgreeWithScopeAllows(t *testing.T) {
	for _, c := range []struct{ cards, scopes int }{{0, 20}, {1, 100}, {200, 1000}, {70_000, 25}} {
		t.Run(fmt.Sprint(c.cards, " cards"), func(t *testing.T) {
			r, m := dice{rand.New(rand.NewPCG(1, uint64(c.cards)))}, model(t, rules)
			cards, documents := make([]*catalog.Card, c.cards), make([]access.Document, c.cards)
			titles := map[string]string{}
			for i := range cards {
				cards[i] = r.card(i)
				cards[i].Title = r.pick("Блок ", "Плата ", "") + r.pick("", fmt.Sprint("блокиратор", r.IntN(100)))
				titles[cards[i].Designation] = strings.ToLower(cards[i].Title)
				documents[i] = m.Classify(cards[i].Document)
			}
			slices.SortFunc(documents, func(a, b access.Document) int { return strings.Compare(a.Designation, b.Designation) })
			designations := allowed(documents, everything)
			snapshot := newFixture(t, cards...).now
			for _, want := range documents[:min(len(documents), 200)] {
				got, _ := snapshot.Document(want.Designation)
				equal(t, want, got)
			}

			for i := range c.scopes {
				scope := &access.Scope{Grants: r.rows(designations), Denials: r.rows(designations)}
				filter := r.what(designations)
				asScope := &access.Scope{Grants: []*access.Row{{What: filter}}}
				check := func(name string, set catalog.Set, want []string) {
					from := r.designation(designations) + r.pick("", "!")
					rest := slices.DeleteFunc(slices.Clone(want), func(d string) bool { return d <= from })
					if set.Len() != len(want) || !slices.Equal(walk(set, 1+r.IntN(50)), want) ||
						!slices.Equal(set.After(from, 3), rest[:min(3, len(rest))]) {
						t.Fatalf("scope %d: %s has %d cards, want %d, or its pages differ", i, name, set.Len(), len(want))
					}
				}
				both := allowed(documents, scope, asScope)
				check("Where", snapshot.Reach(scope).Where(filter), both)
				word := r.pick("блок", "блоки", "блокиратор7", "плат") // common words and rare ones
				found, err := snapshot.Reach(scope).Search(word)
				must(t, err)
				check("Search", found, slices.DeleteFunc(allowed(documents, scope), func(d string) bool { return !strings.Contains(titles[d], word) }))
				check("And", snapshot.Reach(scope).And(snapshot.Reach(asScope)), both)
				check("Reach", snapshot.Reach(scope), allowed(documents, scope)) // last, in case the others spoilt its cache
				checkReach(t, r, snapshot, r.reach(designations), documents)
			}
		})
	}
}

func allowed(documents []access.Document, scopes ...*access.Scope) (designations []string) {
	for i := range documents {
		if !slices.ContainsFunc(scopes, func(s *access.Scope) bool { return !s.Allows(&documents[i]) }) {
			designations = append(designations, documents[i].Designation)
		}
	}
	return designations
}

func walk(set catalog.Set, limit int) []string {
	var all []string
	for page := set.After("", limit); len(page) > 0 && len(all) <= set.Len(); page = set.After(page[len(page)-1], limit) {
		all = append(all, page...)
	}
	return all
}

type dice struct{ *rand.Rand }

func (r dice) pick(values ...string) string { return values[r.IntN(len(values))] }

func (r dice) card(n int) *catalog.Card {
	c := card(fmt.Sprintf("АБВГ.%d.%03d%s", []int{436234, 468332}[n%2]+n/2000, n/2%1000, r.pick("", " СБ", " Э3", " ЖЖ")), "")
	c.Label = r.pick("open", "open", "internal", "secret")
	c.Type, c.Section, c.Class = r.pick("", "", "memo"), r.pick("", "", "devices"), r.pick("", "", "software")
	c.Products = strings.Fields(r.pick("", "nn", "psu", "nn psu"))
	if r.IntN(100) == 0 {
		c.Products = append(c.Products, "rare")
	}
	return c
}

func (r dice) designation(stored []string) string {
	if len(stored) == 0 || r.IntN(5) == 0 {
		return r.pick("A", "АБВГ.45", "Я")
	}
	return r.pick(stored...)
}

// cell is mostly left out, and at times empty.
func (r dice) cell(values ...string) []string {
	if r.IntN(4) > 0 {
		return nil
	}
	return slices.DeleteFunc(values, func(string) bool { return r.IntN(2) == 0 })
}

func (r dice) what(stored []string) access.What {
	return access.What{
		Document: r.cell(r.designation(stored), r.designation(stored), r.designation(stored)),
		Product:  r.cell("nn", "psu", "rare", "absent"),
		Type:     r.cell("СБ", "Э3", "memo", "unknown"),
		Section:  r.cell("power", "devices", "absent"),
		Class:    r.cell("quality", "software", "unknown"),
		Label:    r.cell("open", "internal", "secret"),
	}
}

func (r dice) rows(stored []string) []*access.Row {
	rows := make([]*access.Row, r.IntN(5))
	for i := range rows {
		rows[i] = &access.Row{What: r.what(stored)}
	}
	return rows
}
