package catalog

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"dopusk/data/access"
)

// A Reach is one user's scopes, with what the last snapshot to be asked has worked out of them.
// Any snapshot may be asked about it, by any number at once.
type Reach struct {
	*access.Scopes
	fitted atomic.Pointer[fitted]
	totals [len(access.Actions)]atomic.Pointer[total]
}

type total struct {
	edition uint64 // of the tail, which no two snapshots with other cards share
	inBase  int
	inTail  marks
}

// Size is about how many bytes it may come to hold, for caches.
func (r *Reach) Size() int { return r.Scopes.Size() + 1024 + 20*len(r.Rows) }

// Over appends the rows that cover a card, by its designation in normal form. It reads no disk.
func (s *Snapshot) Over(over access.Covering, r *Reach, designation string) (_ access.Covering, found bool) {
	if n, found := s.tail.number(designation); found {
		return append(over, r.Over(new(s.tail.document(n)))...), true
	}
	n, found := s.base.number(designation)
	if !found || s.tail.replaces(n) {
		return over, false
	}
	kind, products := s.base.kindOf[n], s.base.productsOf(n)
	f := s.fit(r)
	for word := range f.width {
		for rows := f.candidates(word, n, products); rows != 0; rows &= rows - 1 {
			if i := 64*word + bits.TrailingZeros64(rows); f.sieves[i].passes(n, kind, products) {
				over = append(over, r.Rows[i])
			}
		}
	}
	return over, true
}

// A Listing is the cards that a user may do an action with. Unlike a [Set], it gives a page from only as
// much of the catalog as that page spans.
type Listing struct {
	snapshot *Snapshot
	scope    *access.Scope
	*total
}

// Listing takes a known action.
func (s *Snapshot) Listing(r *Reach, action access.Action) Listing {
	known := &r.totals[bits.TrailingZeros8(uint8(action.Bit()))]
	l := Listing{s, r.Of(action), known.Load()}
	if l.total == nil || l.edition != s.tail.edition {
		all := s.Reach(l.scope)
		l.total = &total{s.tail.edition, all.cards[0].count(), all.cards[1]}
		known.Store(l.total)
	}
	return l
}

// Len is the number of cards.
func (l Listing) Len() int { return l.inBase + l.inTail.count() }

// After is as [Set.After].
func (l Listing) After(designation string, limit int) []string {
	base, wanted := l.snapshot.base, min(max(limit, 0), l.inBase)
	page, first, words := make([]string, 0, wanted), base.after(designation), base.len()/64+1
	// The first window would hold the page twice over if the cards lay evenly.
	for from, size := int(first/64), 2*wanted*words/(l.inBase+1)+1; from < words && len(page) < wanted; from, size = from+size, 4*size {
		w := window{make(marks, min(size, words-from)), uint32(from * 64)}
		for n := range l.snapshot.reachIn(w, l.scope).from(max(first, w.first) - w.first) {
			if page = append(page, base.designation(w.first+n)); len(page) == wanted {
				break
			}
		}
	}
	return l.snapshot.tail.mergeInto(page, l.inTail, designation, limit)
}

// after returns the number of the first card that sorts after the designation.
func (s *segment) after(designation string) uint32 {
	n, found := s.find(designation)
	if found {
		n++
	}
	return n
}

// mergeInto adds to a page in order those of the cards that belong on it.
func (s *segment) mergeInto(page []string, cards marks, after string, limit int) []string {
	had := len(page)
	for n := range cards.from(s.after(after)) {
		if len(page)-had >= limit {
			break
		}
		page = append(page, s.designation(n))
	}
	if had > 0 && len(page) > had {
		slices.Sort(page)
	}
	return page[:min(max(limit, 0), len(page))]
}
