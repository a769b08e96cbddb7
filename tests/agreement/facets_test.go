package agreement

import (
	"maps"
	"net/url"
	"slices"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

type facet struct {
	ID    string `json:"id"`
	Count int    `json:"count"`
}

// A facet's count is the total that the listing would have with that filter too.
func countFacets(t *testing.T, w *world) {
	dice := w.dice()
	for _, login := range w.logins() {
		action := reference.Actions[dice.IntN(3)]
		all := w.reference.Listing(login, action, reference.Filter{}, w.date)
		want := map[[2]string]int{}
		for _, card := range w.registered {
			if d := w.Classify(card); slices.Contains(all, card.Designation) {
				for kind, id := range map[string]string{"type": d.Type, "section": d.Section, "class": d.Class, "label": card.Label, "status": card.StatusInForce()} {
					want[[2]string{kind, id}]++
				}
			}
		}
		for _, product := range w.Products {
			if n := len(w.reference.Listing(login, action, reference.Filter{Product: []string{product.ID}}, w.date)); n > 0 {
				want[[2]string{"product", product.ID}] = n
			}
		}

		got := map[[2]string]int{}
		for kind, facets := range site.Decode[map[string][]facet](t, w.app.Get("/v1/facets?"+url.Values{"user": {login}, "action": {action}}.Encode())) {
			for _, f := range facets {
				got[[2]string{kind, f.ID}] = f.Count
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("%s, %s:\ngot  %v\nwant %v", login, action, got, want)
		}
	}
}
