package cells

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"testing"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/internal/cells"
	"dopusk/policies"
)

// checkRows compares the cells that warnings take a rule to have, with its parts and unknowns, to the policy's row.
func (e *enterprise) checkRows(t *testing.T) {
	var widened []cells.What // in the order of the files
	bundles.Unused(e.Model, e.days[0].Time, func(what access.What) bool {
		widened = append(widened, cells.What(what))
		return true
	})
	for i, rule := range slices.SortedFunc(maps.Values(e.Model.Rules), func(a, b *access.Rule) int {
		return cmp.Or(cmp.Compare(a.Place.File, b.Place.File), a.Place.Line-b.Place.Line)
	}) {
		for _, d := range e.days {
			for _, login := range e.logins {
				if row := d.row(login, rule.ID); row != nil && !reflect.DeepEqual(widened[i].Box(), (*cells.What)(&row.What).Box()) {
					t.Fatalf("%s has the cells %q, want %q", rule.ID, widened[i], row.What)
				}
			}
		}
	}
}

// checkCards lets the Rego match the card too. The users take turns, since each question is an evaluation.
func (e *enterprise) checkCards(t *testing.T) {
	today := e.days[1]
	for i, card := range e.cards {
		login := e.logins[i%len(e.logins)]
		var got []string
		for _, rule := range e.Model.RulesOver(&card, maps.Values(e.Model.Rules)) {
			if today.row(login, rule.ID) != nil && rule.BearsOn(access.View) {
				got = append(got, rule.ID)
			}
		}
		decision, err := e.Policy.Decide(t.Context(), policies.Question{User: login, Time: today.Time}, access.View, card)
		must(t, err)
		want := where(slices.Concat(decision.Grants, decision.Denials), func(id string) bool { return e.Model.Rules[id] != nil })
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("for %s, %v is covered by %q, want %q", login, card, got, want)
		}
	}
}
