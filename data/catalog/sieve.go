package catalog

import (
	"slices"

	"dopusk/data/access"
)

// A sieve is a row's cells in the numbers of one segment.
type sieve struct {
	products  marks    // nil for any
	documents []uint32 // in order; nil for any
	kinds     marks
}

func (s *segment) newSieve(what *access.What) *sieve {
	v := &sieve{kinds: matching(s.kindsWith, len(s.kinds.values), what)}
	if what.Product != nil {
		v.products = newMarks(len(s.productIDs.values))
		for _, id := range what.Product {
			if product, known := s.productIDs.numbers[id]; known {
				v.products.set(product)
			}
		}
	}
	if what.Document != nil {
		v.documents = []uint32{}
		for _, designation := range what.Document {
			if n, found := s.number(designation); found {
				v.documents = append(v.documents, n)
			}
		}
		slices.Sort(v.documents)
	}
	return v
}

// passes reports whether a card, of that kind and those products, matches every cell.
func (v *sieve) passes(card, kind uint32, products []uint32) bool {
	if v.products != nil && !v.products.hasAny(products) {
		return false
	}
	if v.documents != nil {
		if _, named := slices.BinarySearch(v.documents, card); !named {
			return false
		}
	}
	return v.kinds.has(kind)
}

func (s *segment) productsOf(card uint32) []uint32 {
	return s.products[s.productEnds[card]:s.productEnds[card+1]]
}

// mark adds the cards that match every cell, and returns them. It starts from the narrowest cell that is given.
func (s *segment) mark(cards marks, what *access.What) marks {
	if what.Document == nil && what.Product == nil {
		return cards.add(matching(s.cardsWith, s.len(), what))
	}
	v := s.newSieve(what)
	if v.documents != nil {
		for _, n := range v.documents {
			if v.passes(n, s.kindOf[n], s.productsOf(n)) {
				cards.set(n)
			}
		}
		return cards
	}
	for product := range v.products.from(0) {
		for _, p := range s.cardsOf[product] {
			cards[p.card/64] |= (v.kinds[p.kind/64] >> (p.kind % 64) & 1) << (p.card % 64)
		}
	}
	return cards
}

// matching returns those of n cards, or kinds, that match the cells of type, section, class and label.
func matching(with map[access.ID]marks, n int, what *access.What) marks {
	all := allMarks(n)
	for _, cell := range [...]struct {
		kind string
		ids  []string
	}{{"type", what.Type}, {"section", what.Section}, {"class", what.Class}, {"label", what.Label}} {
		if cell.ids == nil {
			continue
		}
		inCell := newMarks(n)
		for _, id := range cell.ids {
			inCell.add(with[access.ID{Kind: cell.kind, ID: id}])
		}
		all.keep(inCell)
	}
	return all
}
