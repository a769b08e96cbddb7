// Package cells holds the algebra of cells, and the code that is built on it, equal to the policy on seeded
// random enterprises.
package cells

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/soak"
)

var instant = time.Date(2026, time.June, 1, 10, 30, 0, 0, time.UTC)

// An enterprise has the policy's answers for each of its users.
type enterprise struct {
	*bundles.Revision
	logins []string
	cards  []access.Document
	days   []day // all on which a rule can start or end
}

type day struct {
	time.Time
	scopes map[string]*access.Scopes // by login
}

func (d day) date() string { return d.Format(time.DateOnly) }

// row returns the rule's row among the user's, or nil.
func (d day) row(login, rule string) *access.Bearing {
	rows := d.scopes[login].Rows
	if i := slices.IndexFunc(rows, func(b access.Bearing) bool { return b.Rule == rule }); i >= 0 {
		return &rows[i]
	}
	return nil
}

func TestTheAlgebraAgreesWithThePolicy(t *testing.T) {
	for seed := range soak.Pick[uint64](20, 200) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			e := newEnterprise(t, seed)
			t.Run("people", e.checkPeople)
			t.Run("actions and days", e.checkActionsAndDays)
			t.Run("audience", e.checkAudience)
			t.Run("rows", e.checkRows)
			t.Run("cards", e.checkCards)
		})
	}
}

func newEnterprise(t *testing.T, seed uint64) *enterprise {
	made, dir := random.Enterprise(seed, instant), t.TempDir()
	// The policy gives a disabled user no rule and an admin no denial, and then says nothing of whom a rule covers.
	for i := range made.Users {
		if made.Users[i].Disabled = false; made.Users[i].Role == "admin" {
			made.Users[i].Role = "user"
		}
	}
	must(t, made.WriteRules(dir))
	revision, err := bundles.Load(t.Context(), dir)
	must(t, err)
	e := &enterprise{Revision: revision, logins: slices.Sorted(maps.Keys(revision.Model.Users))}
	for _, c := range made.Cards {
		e.cards = append(e.cards, e.Model.Classify(access.Document{
			Designation: c.Designation, Products: c.Products, Label: c.Label, Status: access.Status(c.Status),
			Type: c.Corrected.Type, Section: c.Corrected.Section, Class: c.Corrected.Class,
		}))
	}
	for offset := -1; offset <= 1; offset++ {
		d := day{instant.In(e.Model.Location).AddDate(0, 0, offset), map[string]*access.Scopes{}}
		for _, login := range e.logins {
			d.scopes[login], err = e.Policy.Scopes(t.Context(), policies.Question{User: login, Time: d.Time})
			must(t, err)
		}
		e.days = append(e.days, d)
	}
	return e
}

// covered returns, in order, those to whom the policy gives the rule on some day.
func (e *enterprise) covered(rule string) []string {
	return where(e.logins, func(login string) bool {
		return slices.ContainsFunc(e.days, func(d day) bool { return d.row(login, rule) != nil })
	})
}

func where(all []string, is func(string) bool) []string {
	return slices.DeleteFunc(slices.Clone(all), func(id string) bool { return !is(id) })
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
