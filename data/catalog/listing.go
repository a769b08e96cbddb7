package catalog

import (
	"iter"
	"math/bits"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A Listing is the cards that a user may do an action with. Unlike a [Set], it gives a page from only as
// much of the catalog as that page spans.
type Listing struct {
	snapshot *Snapshot
	scope    *access.Scope
	*total
}

type total struct {
	edition uint64  // of the snapshot
	shares  []share // for each part
}

type share struct {
	count int
	cards bitset.Set // only of a small part
}

// Listing takes a known action.
func (s *Snapshot) Listing(r *Reach, action access.Action) Listing {
	known := &r.totals[bits.TrailingZeros8(uint8(action.Bit()))]
	l := Listing{s, r.Of(action), known.Load()}
	if l.total == nil || l.edition != s.edition {
		l.total = &total{s.edition, make([]share, len(s.parts))}
		for i, cards := range s.Reach(l.scope).cards {
			if l.shares[i].count = cards.Len(); s.parts[i].IsSmall() {
				l.shares[i].cards = cards
			}
		}
		known.Store(l.total)
	}
	return l
}

// Len is the number of cards.
func (l Listing) Len() (cards int) {
	for _, share := range l.shares {
		cards += share.count
	}
	return cards
}

// After is as [Set.After].
func (l Listing) After(designation string, limit int) []string {
	page := make([]string, 0, min(max(limit, 0), l.Len()))
	for i, p := range l.snapshot.parts {
		page = p.mergeInto(page, l.cardsFrom(i, p.After(designation), limit), limit)
	}
	return page
}

// cardsFrom gives the cards of one part from a number on, of which about so many will be wanted.
func (l Listing) cardsFrom(part int, first uint32, wanted int) iter.Seq[uint32] {
	p, share := l.snapshot.parts[part], l.shares[part]
	if share.cards != nil {
		return share.cards.From(first)
	}
	return func(yield func(uint32) bool) {
		words := p.Len()/64 + 1
		// The first window would hold the page twice over if the cards lay evenly.
		for from, size := int(first/64), 2*min(wanted, share.count)*words/(share.count+1)+1; from < words && share.count > 0; from, size = from+size, 4*size {
			start := uint32(from * 64)
			window := p.replaced.RemoveFrom(p.ReachIn(make(bitset.Set, min(size, words-from)), start, l.scope), start)
			for n := range window.From(max(first, start) - start) {
				if !yield(start + n) {
					return
				}
			}
		}
	}
}

// mergeInto adds to a page in order those of the part's cards that belong on it.
func (p part) mergeInto(page []string, cards iter.Seq[uint32], limit int) []string {
	if limit <= 0 {
		return page
	}
	had := len(page)
	for n := range cards {
		if page = append(page, p.Designation(n)); len(page)-had == limit {
			break
		}
	}
	if had > 0 {
		slices.Sort(page)
	}
	return page[:min(limit, len(page))]
}
