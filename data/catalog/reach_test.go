package catalog_test

import (
	"cmp"
	"slices"
	"testing"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

func (r dice) reach(stored []string) *catalog.Reach {
	var rows []access.Bearing
	add := func(actions int) {
		for _, row := range r.rows(stored) {
			rows = append(rows, access.Bearing{Row: row, Actions: access.ActionSet(r.IntN(actions)), Denies: r.IntN(3) == 0})
		}
	}
	add(8)
	for many := r.IntN(4) == 0; many && len(rows) < 70; { // more than a word's worth, which bear on no action
		add(1)
	}
	add(8)
	return &catalog.Reach{Scopes: access.NewScopes(rows, nil, nil)}
}

// checkReach holds the index to the rows' own cells. The reach may have been asked of other snapshots before.
func checkReach(t *testing.T, r dice, snapshot *catalog.Snapshot, reach *catalog.Reach, documents []access.Document) {
	t.Helper()
	for _, d := range documents[:min(len(documents), 200)] {
		if over, found := snapshot.Over(nil, reach, d.Designation); !found || !slices.Equal(over, reach.Over(&d)) {
			t.Fatalf("%s is covered by %v, want %v", d.Designation, over, reach.Over(&d))
		}
	}
	for _, action := range access.Ladder {
		want, listing := allowed(documents, reach.Of(action)), snapshot.Listing(reach, action)
		from, limit := r.designation(want)+r.pick("", "!"), r.IntN(60)
		rest := slices.DeleteFunc(slices.Clone(want), func(d string) bool { return d <= from })
		equal(t, len(want), listing.Len())
		equal(t, rest[:min(limit, len(rest))], listing.After(from, limit))
		if !slices.Equal(want, listing.After("", len(want)+1)) {
			t.Fatalf("the whole listing for %s differs", action)
		}
	}
}

func plainCounts(m *access.Model, documents []access.Document, scope *access.Scope, hidden []string) map[access.ID]int {
	counts := map[access.ID]int{}
	for _, d := range documents {
		if !scope.Allows(&d) {
			continue
		}
		own := d.Products
		d.Products = nil
		for id := range m.Products {
			parts := m.WithParts([]string{id}, func(id string) bool { return slices.Contains(hidden, id) })
			if slices.ContainsFunc(own, func(id string) bool { return slices.Contains(parts, id) }) {
				d.Products = append(d.Products, id)
			}
		}
		for id := range d.IDs {
			counts[id]++
		}
	}
	return counts
}

// flat checks the order too.
func flat(t *testing.T, tallies map[string][]catalog.Tally) map[access.ID]int {
	t.Helper()
	counts := map[access.ID]int{}
	for kind, list := range tallies {
		equal(t, true, slices.IsSortedFunc(list, func(a, b catalog.Tally) int { return cmp.Or(b.Cards-a.Cards, cmp.Compare(a.ID, b.ID)) }))
		for _, tally := range list {
			counts[access.ID{Kind: kind, ID: tally.ID}] += tally.Cards
		}
	}
	return counts
}
