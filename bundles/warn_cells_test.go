package bundles

import (
	"maps"
	"os"
	"slices"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/data/example"
	"dopusk/policies"
)

func TestWarningsReadRulesAsThePolicyDoes(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, example.Rules()); err != nil {
		t.Fatal(err)
	}
	r, err := Load(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	allInForce := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	staff := staffOf(r.Model)
	for _, login := range slices.Sorted(maps.Keys(r.Model.Users)) {
		if user := r.Model.Users[login]; user.Disabled || user.Role == "admin" {
			continue
		}
		scopes, err := r.Policy.Scopes(t.Context(), policies.Question{User: login, Time: allInForce})
		if err != nil {
			t.Fatal(err)
		}
		rows := map[string]*access.Row{}
		for _, row := range slices.Concat(scopes.Of(access.Card).Grants, scopes.Of(access.Copy).Denials) {
			rows[row.Rule] = row
		}
		for id, rule := range r.Model.Rules {
			if covered := peopleOf(staff, rule).Covers(staff.Named(login)); covered != (rows[id] != nil) {
				t.Errorf("does %s cover %s: got %t", id, login, covered)
			} else if covered {
				if got, want := meaning(&access.Rule{What: access.What(cardsOf(r.Model, rule))}), meaning(&access.Rule{What: rows[id].What}); got != want {
					t.Errorf("%s is widened to %s, want %s", id, got, want)
				}
			}
		}
	}
}
