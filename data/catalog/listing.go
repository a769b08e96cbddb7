package catalog

import (
	"iter"
	"math/bits"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/segment"
)

// A Listing is the cards that a user may do an action with. Unlike a [Set], it gives a page from only as
// much of the catalog as that page spans.
type Listing struct {
	snapshot *Snapshot
	reach    *Reach
	action   access.Action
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
	l := Listing{s, r, action, known.Load()}
	if l.total == nil || l.edition != s.edition {
		l.total = &total{s.edition, make([]share, len(s.parts))}
		for i, cards := range s.Reach(r.Of(action)).cards {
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
	return l.Page(designation, limit).Designations()
}

// Page is as [Set.Page].
func (l Listing) Page(after string, limit int) Page {
	return l.snapshot.page(after, limit, l.Len(), func(part int, first uint32) iter.Seq[uint32] { return l.cardsFrom(part, first, limit) })
}

// maxTried is how many cards can be tried one by one in the time that it takes to find a place in each of a user's rows.
const maxTried = 4096

// cardsFrom gives the cards of one part from a number on, of which about so many will be wanted.
func (l Listing) cardsFrom(part int, first uint32, wanted int) iter.Seq[uint32] {
	p, share := l.snapshot.parts[part], l.shares[part]
	if share.cards != nil || share.count == 0 {
		return share.cards.From(first)
	}
	span := 2*min(wanted, share.count)*p.Len()/share.count + 64 // it would hold the page twice over if the cards lay evenly
	return func(yield func(uint32) bool) {
		var table *segment.RowTable
		if span <= maxTried { // making a table costs more than one page saves
			table = l.snapshot.tableFor(l.reach, part)
		}
		if table != nil {
			for end, action := min(first+uint32(span), uint32(p.Len())), l.action.Bit(); first < end; first++ {
				if p.Allows(table, first, action) && !p.replaced.Has(first) && !yield(first) {
					return
				}
			}
		}
		p.eachInWindows(l.reach.Of(l.action), first, span/64, yield)
	}
}

// eachInWindows unites the rows' cards over ever longer stretches of the part, the first of so many words.
func (p part) eachInWindows(scope *access.Scope, first uint32, words int, yield func(uint32) bool) {
	for from, end := int(first/64), p.Len()/64+1; from < end; from, words = from+words, 4*words {
		start := uint32(from * 64)
		window := p.replaced.RemoveFrom(p.ReachIn(make(bitset.Set, min(words, end-from)), start, scope), start)
		for n := range window.From(max(first, start) - start) {
			if !yield(start + n) {
				return
			}
		}
	}
}
