package agreement

import (
	"net/url"
	"slices"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

type explanation struct {
	Allow           bool
	Grants, Denials []string
	Rules           []ground
	Causes          []struct{ Kind string }
	NearMisses      struct{ Rules []ground } `json:"near_misses"`
}

type ground struct {
	Rule, Source, Place string
	CoversUser          []string `json:"covers_user"`
	CoversCard          []string `json:"covers_card"`
}

func (w *world) explain(t *testing.T, q question) explanation {
	t.Helper()
	query := url.Values{"user": {q.user}, "action": {q.action}, "document": {q.card.Designation}}
	return site.Decode[explanation](t, w.admin().Get("/v1/explain?"+query.Encode()))
}

func askWhy(t *testing.T, w *world) {
	for _, q := range w.sample(t, w.questions(w.reference, w.Cards), 20) {
		got := w.explain(t, q)
		q.expect(t, got.Allow)
		if got.Allow != (len(got.Causes) == 0) {
			t.Fatalf("%v: the answer is %t, with the causes %v", q, got.Allow, got.Causes)
		}
		var described []string
		for _, g := range got.Rules {
			if described = append(described, g.Rule); g.Place == "" || g.CoversUser == nil || g.CoversCard == nil {
				t.Fatalf("%v: a place or a way is missing in %+v", q, g)
			}
		}
		deciding := slices.Concat(got.Denials, got.Grants)
		if !slices.Equal(described, deciding) {
			t.Fatalf("%v: %q decide, and %q are described", q, deciding, described)
		}
		for _, g := range got.NearMisses.Rules {
			if slices.Contains(deciding, g.Rule) {
				t.Fatalf("%v: %s both counts and misses", q, g.Rule)
			}
		}
		if !slices.Contains(reference.Ladder, q.action) {
			continue
		}
		var grants, denials []string
		if slices.ContainsFunc(w.registered, func(c reference.Card) bool { return c.Designation == q.card.Designation }) {
			grants, denials = w.rows(q)
		}
		if !slices.Equal(got.Grants, grants) || !slices.Equal(got.Denials, denials) {
			t.Fatalf("%v:\ngot  grants %q, denials %q\nwant grants %q, denials %q", q, got.Grants, got.Denials, grants, denials)
		}
	}
}
