package catalog

import (
	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

type tally struct {
	cards int
	last  uint32 // the last card counted, which another of its products may lead to again
}

// count goes over the cards once, which is cheaper than an intersection for each of thousands of products.
func (s *segment) count(cards *roaring.Bitmap, countsAs func(string) []string, counts map[access.ID]int) {
	ofKind := make([]int, len(s.kinds.values))
	ofProduct := map[string]*tally{}
	tallies := make([][]*tally, len(s.productIDs.values))
	talliesOf := func(product uint32) []*tally {
		if tallies[product] == nil {
			tallies[product] = []*tally{}
			for _, id := range countsAs(s.productIDs.values[product]) {
				if ofProduct[id] == nil {
					ofProduct[id] = new(tally)
				}
				tallies[product] = append(tallies[product], ofProduct[id])
			}
		}
		return tallies[product]
	}
	cards.Iterate(func(n uint32) bool {
		ofKind[s.kindOf[n]]++
		for _, product := range s.products[s.productEnds[n]:s.productEnds[n+1]] {
			for _, t := range talliesOf(product) {
				if t.cards == 0 || t.last != n {
					t.cards, t.last = t.cards+1, n
				}
			}
		}
		return true
	})

	for id, t := range ofProduct {
		counts[access.ID{Kind: "product", ID: id}] += t.cards
	}
	for i, k := range s.kinds.values {
		if ofKind[i] > 0 {
			for _, id := range k.ids() {
				counts[id] += ofKind[i]
			}
		}
	}
}
