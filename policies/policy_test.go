package policies_test

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"dopusk/data/access"
	"dopusk/policies"
)

const rules = `
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: reader, position: engineer, groups: plant}
  - {id: archivist, position: engineer, groups: plant, role: archivist, clearance: secret}
  - {id: admin, position: engineer, groups: plant, role: admin}
  - {id: gone, position: engineer, groups: plant, role: admin, disabled: true}
products: [{id: nn, parts: psu}, {id: psu}, {id: radar, label: secret}]
rules:
  - {id: read-nn, who: {user: reader}, what: {product: nn}, allow: view, until: 2026-06-30}
  - {id: no-copies, who: everyone, what: {type: СБ}, deny: copy}`

var lastDay = time.Date(2026, 6, 30, 12, 0, 0, 0, time.UTC)

func compileSite(t *testing.T, site ...access.File) (*policies.Policy, error) {
	t.Helper()
	model, err := access.Parse([]access.File{{Name: "rules.yaml", Data: []byte(rules)}})
	if err != nil {
		t.Fatal(err)
	}
	return policies.Compile(t.Context(), model, site...)
}

func compile(t *testing.T, site ...access.File) *policies.Policy {
	t.Helper()
	policy, err := compileSite(t, site...)
	if err != nil {
		t.Fatal(err)
	}
	return policy
}

func TestScopeOfEachRole(t *testing.T) {
	type rows = []*access.Row
	var (
		none      = rows{}
		admin     = &access.Row{Rule: "role:admin"}
		archivist = &access.Row{Rule: "role:archivist"}
		clearance = &access.Row{Rule: "clearance", What: access.What{Label: []string{"secret"}}}
		readNN    = &access.Row{Rule: "read-nn", What: access.What{Product: []string{"nn", "psu"}}}
		noCopies  = &access.Row{Rule: "no-copies", What: access.What{Type: []string{"СБ", "unknown"}}}
	)
	policy := compile(t)
	for _, c := range []struct {
		user            string
		action          access.Action
		grants, denials rows
		hidden          []string
	}{
		{"Reader", access.View, rows{readNN}, rows{clearance}, []string{"radar"}},
		{"reader", access.Copy, none, rows{clearance, noCopies}, []string{"radar"}},
		{"archivist", access.View, rows{archivist}, none, nil},
		{"archivist", access.Edit, rows{archivist}, rows{noCopies}, nil},
		{"archivist", access.Register, rows{archivist}, none, nil},
		{"archivist", access.Delete, none, none, nil},
		{"admin", access.Copy, rows{admin}, none, nil},
		{"admin", access.Delete, rows{admin}, none, nil},
		{"gone", access.Card, none, none, nil},
		{"stranger", access.Card, none, none, nil},
	} {
		got, err := policy.Scopes(t.Context(), policies.Question{User: c.user, Time: lastDay})
		if err != nil {
			t.Fatal(err)
		}
		want := &access.Scope{Grants: c.grants, Denials: c.denials, HiddenProducts: append([]string{}, c.hidden...)}
		// A nil cell and an empty one mean opposite things, so they are not equated.
		anyOrder := cmp.Options{
			cmpopts.SortSlices(func(a, b string) bool { return a < b }),
			cmpopts.SortSlices(func(a, b *access.Row) bool { return a.Rule < b.Rule }),
		}
		if diff := cmp.Diff(want, got.Of(c.action), anyOrder); diff != "" {
			t.Errorf("%s, %s (-want +got):\n%s", c.user, c.action, diff)
		}
	}
}

func TestDateIsThatOfTheQuestionsZone(t *testing.T) {
	policy, late := compile(t), lastDay.Add(11*time.Hour)
	document := access.Document{Designation: "D", Products: []string{"psu"}, Label: "open"}
	for zone, want := range map[*time.Location][]string{time.UTC: {"read-nn"}, time.FixedZone("east", 3*60*60): nil} {
		got, err := policy.Decide(t.Context(), policies.Question{User: "reader", Time: late.In(zone)}, access.View, document)
		if err != nil || got.Allow != (want != nil) || !slices.Equal(got.Grants, want) {
			t.Errorf("in %s: got %+v, %v; want the grants %q", zone, got, err, want)
		}
	}
}

func TestScopesShareTheRowsThatWereWorkedOutAhead(t *testing.T) {
	p := compile(t)
	ahead := slices.Collect(p.MapRows(t.Context()))
	scopes, err := p.Scopes(t.Context(), policies.Question{User: "reader", Time: lastDay})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(scopes.Rows, func(b access.Bearing) bool { return slices.Contains(ahead, b.Row) }) {
		t.Errorf("none of %v is among %v", scopes.Rows, ahead)
	}
}

func TestStanding(t *testing.T) {
	policy := compile(t)
	for user, want := range map[string]policies.Standing{
		"ADMIN": {Active: true, Overseer: true, Reviewer: true, Asker: true}, "archivist": {Active: true, Asker: true}, "gone": {}, "stranger": {},
	} {
		if got, err := policy.Standing(t.Context(), user); err != nil || got != want {
			t.Errorf("%s: got %+v, %v; want %+v", user, got, err, want)
		}
	}
}
