package agreement

import (
	"testing"
	"time"

	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
)

// One server lives through the night, so an answer that it cached yesterday would show.
func TestDatedRulesTurnAtMidnightInTheRulesTimezone(t *testing.T) {
	t.Parallel()
	const seed, eve, morrow = 1, "2026-06-01", "2026-06-02"
	midnight := time.Date(2026, time.June, 1, 21, 0, 0, 0, time.UTC)
	before := midnight.Add(-time.Nanosecond)

	e := random.Enterprise(seed, midnight)
	e.Timezone = "Europe/Moscow"
	e.Rules = []reference.Rule{{ID: "standing", Allow: "view"}}
	cases := []struct {
		rule          reference.Rule
		action        string
		before, after bool
	}{
		{reference.Rule{ID: "grant-starts", Allow: "copy", From: morrow}, "copy", false, true},
		{reference.Rule{ID: "grant-ends", Allow: "copy", Until: eve}, "copy", true, false},
		{reference.Rule{ID: "denial-starts", Deny: "card", From: morrow, Until: morrow}, "card", true, false},
		{reference.Rule{ID: "denial-ends", Deny: "card", From: eve, Until: eve}, "card", false, true},
	}
	// Each case has a plain user of its own, named after its rule.
	for i, c := range cases {
		e.Users = append(e.Users[:2+i], reference.User{Login: c.rule.ID, Position: e.Positions[0].ID, Groups: []string{e.Groups[0].ID}})
		c.rule.Who.User = []string{c.rule.ID}
		e.Rules = append(e.Rules, c.rule)
	}
	for i := range e.Groups {
		e.Groups[i].Head = ""
	}
	for i := range e.Products {
		e.Products[i].Chief = ""
	}
	e.Cards[0].Label = e.Labels[0]

	w := newWorld(t, e, seed, before)
	for _, now := range []time.Time{before, midnight} {
		w.setClock(now)
		t.Run(w.date, func(t *testing.T) {
			for _, c := range cases {
				want := c.before
				if now.Equal(midnight) {
					want = c.after
				}
				if got := decide(t, w.app, request[string]{c.rule.ID, c.action, e.Cards[0].Designation}); got != want {
					t.Errorf("%s: %s is %t, want %t", c.rule.ID, c.action, got, want)
				}
			}
			w.checkRoutes(t)
		})
	}
}
