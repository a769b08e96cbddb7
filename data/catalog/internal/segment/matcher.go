package segment

import (
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A matcher is a row's cells in the numbers of one segment.
type matcher struct {
	products  bitset.Set // nil for any
	documents []uint32   // in order; nil for any
	kinds     bitset.Set
}

func (s *Segment) newMatcher(what *access.What) *matcher {
	v := &matcher{kinds: matching(s.kindsWith, len(s.kinds.values), what)}
	if what.Product != nil {
		v.products = bitset.New(len(s.productIDs.values))
		for _, id := range what.Product {
			if product, known := s.productIDs.numbers[id]; known {
				v.products.Add(product)
			}
		}
	}
	if what.Document != nil {
		v.documents = []uint32{}
		for _, designation := range what.Document {
			if n, found := s.Number(designation); found {
				v.documents = append(v.documents, n)
			}
		}
		slices.Sort(v.documents)
	}
	return v
}

// passes reports whether a card, of that kind and those products, matches every cell.
func (v *matcher) passes(card, kind uint32, products []uint32) bool {
	if v.products != nil && !v.products.HasAny(products) {
		return false
	}
	return v.passesButForProducts(card, kind)
}

func (v *matcher) passesButForProducts(card, kind uint32) bool {
	if v.documents != nil {
		if _, named := slices.BinarySearch(v.documents, card); !named {
			return false
		}
	}
	return v.kinds.Has(kind)
}

// Mark adds the cards that match every cell, and returns them. It starts from the narrowest cell that is given.
func (s *Segment) Mark(cards bitset.Set, what *access.What) bitset.Set {
	if what.Document == nil && what.Product == nil {
		return cards.Or(matching(s.cardsWith, s.Len(), what))
	}
	v := s.newMatcher(what)
	if v.documents != nil {
		for _, n := range v.documents {
			if v.passes(n, s.of[n].kind, s.productsOf(n)) {
				cards.Add(n)
			}
		}
		return cards
	}
	for product := range v.products.From(0) {
		for _, p := range s.cardsOf[product] {
			cards[p.card/64] |= (v.kinds[p.kind/64] >> (p.kind % 64) & 1) << (p.card % 64)
		}
	}
	return cards
}

// matching returns those of n cards, or kinds, that match the cells of type, section, class, label and status.
func matching(with map[access.ID]bitset.Set, n int, what *access.What) bitset.Set {
	all := bitset.Full(n)
	for _, cell := range [...]struct {
		kind string
		ids  []string
	}{{"type", what.Type}, {"section", what.Section}, {"class", what.Class}, {"label", what.Label}, {"status", what.Status}} {
		if cell.ids == nil {
			continue
		}
		inCell := bitset.New(n)
		for _, id := range cell.ids {
			inCell.Or(with[access.ID{Kind: cell.kind, ID: id}])
		}
		all.And(inCell)
	}
	return all
}
