package segment

import (
	"slices"

	"dopusk/internal/cache"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// At a million cards and 10,000 rules, all the matchers take 5 MB and all the rows' cards 20 MB.
const matcherBytes, rowCardsBytes = 16 << 20, 64 << 20

// A rowCache is what is known of rows in a segment, by their addresses. Users share rows, so it need not hold
// a set of cards for each user. It outlives a revision that classifies alike, as the rows that did not change do.
type rowCache struct {
	segment  *Segment
	matchers cache.Cache[*access.Row, *matcher]
	cards    cache.Cache[*access.Row, rowCards]
}

func (s *Segment) newRowCache() *rowCache {
	return &rowCache{
		segment:  s,
		matchers: cache.New(matcherBytes, func(row *access.Row, v *matcher) int { return row.Size() + 8*(len(v.products)+len(v.kinds)) }),
		cards:    cache.New(rowCardsBytes, func(row *access.Row, e rowCards) int { return row.Size() + 4*len(e.few) + 8*len(e.many) }),
	}
}

func (c *rowCache) matcher(row *access.Row) *matcher {
	v, known := c.matchers.GetIfPresent(row)
	if !known {
		v = c.segment.newMatcher(&row.What)
		c.matchers.Set(row, v)
	}
	return v
}

// rowCards are those that one row covers, in whichever form is smaller.
type rowCards struct {
	few  []uint32 // in order
	many bitset.Set
}

func (c *rowCache) rowCards(row *access.Row) rowCards {
	e, known := c.cards.GetIfPresent(row)
	if known {
		return e
	}
	cards := c.segment.Mark(bitset.New(c.segment.Len()), &row.What)
	if n := cards.Len(); n > 2*len(cards) {
		e.many = cards
	} else {
		e.few = slices.AppendSeq(make([]uint32, 0, n), cards.From(0))
	}
	c.cards.Set(row, e)
	return e
}

// Prepare finds a row's cards ahead of need. It reports whether there is room to keep more.
func (s *Segment) Prepare(row *access.Row) bool {
	rows := s.rows()
	rows.matcher(row)
	rows.rowCards(row)
	return rows.cards.WeightedSize() < rowCardsBytes*3/4
}

// A window has a bit for some of the cards: those from first on, which is a multiple of 64.
type window struct {
	bitset.Set
	first uint32
}

// paint marks a row's cards in the window, or unmarks them.
func (w window) paint(e rowCards, on bool) {
	if e.many != nil {
		if part := e.many[w.first/64:][:len(w.Set)]; on {
			w.Or(part)
		} else {
			w.AndNot(part)
		}
		return
	}
	start, _ := slices.BinarySearch(e.few, w.first)
	for _, n := range e.few[start:] {
		if n -= w.first; int(n/64) >= len(w.Set) {
			return
		} else if on {
			w.Add(n)
		} else {
			w.Remove(n)
		}
	}
}

// Reach returns the cards that some grant covers and no denial does.
func (s *Segment) Reach(scope *access.Scope) bitset.Set {
	if !s.IsSmall() {
		return s.ReachIn(bitset.New(s.Len()), 0, scope)
	}
	granted, denied := bitset.New(s.Len()), bitset.New(s.Len())
	for _, grant := range scope.Grants {
		s.Mark(granted, &grant.What)
	}
	for _, denial := range scope.Denials {
		s.Mark(denied, &denial.What)
	}
	return granted.AndNot(denied)
}

// ReachIn is [Segment.Reach] in a clear set whose first bit stands for the card first, a multiple of 64.
// It remembers the cards of each row by the row's address.
func (s *Segment) ReachIn(cards bitset.Set, first uint32, scope *access.Scope) bitset.Set {
	if len(scope.Grants) == 0 {
		return cards
	}
	w, rows := window{cards, first}, s.rows()
	for _, grant := range scope.Grants {
		w.paint(rows.rowCards(grant), true)
	}
	for _, denial := range scope.Denials {
		w.paint(rows.rowCards(denial), false)
	}
	return cards
}
