// Package segment indexes a run of cards that never changes. A snapshot of the catalog is a few segments.
package segment

import (
	"slices"
	"sync"
	"sync/atomic"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A Segment is cards as one model classifies them. It numbers them in order of designation, so that
// walking a bitmap is walking a listing. It holds few pointers: the collector need not read it.
type Segment struct {
	*Cards
	ids

	cardsOf              [][]posting              // for each product
	cardsWith, kindsWith map[access.ID]bitset.Set // for each type, section, class, label and status

	edition uint64 // tells it from every other, without keeping it alive
	rows    func() *rowCache
}

// smallCards is few enough for each write to index them anew.
const smallCards = 128

// IsSmall reports whether the segment is one that the next write replaces. Nothing about it is worth caching.
func (c *Cards) IsSmall() bool { return c.Len() < smallCards }

var editions atomic.Uint64

// Under classifies the cards. It reads no disk.
func (c *Cards) Under(model *access.Model) *Segment {
	s := &Segment{Cards: c, ids: c.classify(model), edition: editions.Add(1)}
	s.rows = sync.OnceValue(s.newRowCache)
	s.invert()
	return s
}

// A posting has the card's kind beside it, so that a product's cards are sifted with no look-up.
type posting struct{ card, kind uint32 }

// invert turns the cards inside out.
func (s *Segment) invert() {
	s.cardsWith, s.kindsWith = map[access.ID]bitset.Set{}, map[access.ID]bitset.Set{}
	marksOf := make([][idsInKind]bitset.Set, len(s.kinds.values))
	for number, k := range s.kinds.values {
		for i, id := range k.ids() {
			if s.cardsWith[id] == nil {
				s.cardsWith[id], s.kindsWith[id] = bitset.New(s.Len()), make(bitset.Set, len(s.kinds.values)/64+1)
			}
			s.kindsWith[id].Add(uint32(number))
			marksOf[number][i] = s.cardsWith[id]
		}
	}
	sizes := make([]int, len(s.productIDs.values))
	for _, ids := range s.of {
		for _, product := range s.list(ids.list) {
			sizes[product]++
		}
	}
	s.cardsOf = make([][]posting, len(sizes))
	for product, size := range sizes {
		s.cardsOf[product] = make([]posting, 0, size)
	}
	for n, ids := range s.of {
		for _, cards := range marksOf[ids.kind] {
			cards.Add(uint32(n))
		}
		for _, product := range s.list(ids.list) {
			s.cardsOf[product] = append(s.cardsOf[product], posting{uint32(n), ids.kind})
		}
	}
}

// Document returns a card's classification.
func (s *Segment) Document(n uint32) access.Document {
	numbers := s.productsOf(n)
	products := make([]string, len(numbers))
	for i, number := range numbers {
		products[i] = s.productIDs.values[number]
	}
	k := s.kinds.values[s.of[n].kind]
	return access.Document{
		Designation: s.Designation(n), Products: products, Type: k.typeID, Section: k.section, Class: k.class, Label: k.label, Status: access.Status(k.status),
	}
}

// AddDiffering adds the ids that have other cards here than in the same cards under another model.
func (s *Segment) AddDiffering(other *Segment, ids map[access.ID]bool) {
	for id, cards := range s.cardsWith {
		if !slices.Equal(cards, other.cardsWith[id]) {
			ids[id] = true
		}
	}
	for id, number := range s.productIDs.numbers {
		there, known := other.productIDs.numbers[id]
		if !known || !slices.EqualFunc(s.cardsOf[number], other.cardsOf[there], func(a, b posting) bool { return a.card == b.card }) {
			ids[access.ID{Kind: "product", ID: id}] = true
		}
	}
}
