package catalog

import (
	"slices"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"dopusk/data/access"
)

// At a million cards and 10,000 rules, all the sieves take 5 MB and all the extents 20 MB.
const sieveBytes, extentBytes = 16 << 20, 64 << 20

// A rowCache is what is known of rows in a base, by their addresses. Users share rows, so it need not hold
// a set of cards for each user. It outlives a revision that classifies alike, as the rows that did not change do.
type rowCache struct {
	edition uint64 // tells it from every other, without keeping it alive
	base    *segment
	sieves  *otter.Cache[*access.Row, *sieve]
	extents *otter.Cache[*access.Row, extent]
}

var editions atomic.Uint64

func newRowCache(base *segment) *rowCache {
	return &rowCache{
		edition: editions.Add(1), base: base,
		sieves: otter.Must(&otter.Options[*access.Row, *sieve]{
			MaximumWeight: sieveBytes,
			Weigher:       func(row *access.Row, v *sieve) uint32 { return uint32(row.Size() + 8*(len(v.products)+len(v.kinds))) },
		}),
		extents: otter.Must(&otter.Options[*access.Row, extent]{
			MaximumWeight: extentBytes,
			Weigher:       func(row *access.Row, e extent) uint32 { return uint32(row.Size() + 4*len(e.few) + 8*len(e.many)) },
		}),
	}
}

func (c *rowCache) sieve(row *access.Row) *sieve {
	v, known := c.sieves.GetIfPresent(row)
	if !known {
		v = c.base.newSieve(&row.What)
		c.sieves.Set(row, v)
	}
	return v
}

// An extent is the cards that one row covers, in whichever form is smaller.
type extent struct {
	few  []uint32 // in order
	many marks
}

func (c *rowCache) extent(row *access.Row) extent {
	e, known := c.extents.GetIfPresent(row)
	if known {
		return e
	}
	cards := c.base.mark(c.base.newMarks(), &row.What)
	if n := cards.count(); n > 2*len(cards) {
		e.many = cards
	} else {
		e.few = slices.AppendSeq(make([]uint32, 0, n), cards.from(0))
	}
	c.extents.Set(row, e)
	return e
}

// PrepareRow finds a row's cards ahead of need. It reports whether there is room to keep more.
func (s *Snapshot) PrepareRow(row *access.Row) bool {
	s.rows.sieve(row)
	s.rows.extent(row)
	return s.rows.extents.WeightedSize() < extentBytes*3/4
}

// A window is the marks of some of the cards: those from first on, which is a multiple of 64.
type window struct {
	marks
	first uint32
}

// paint marks the extent's cards in the window, or unmarks them.
func (w window) paint(e extent, on bool) {
	if e.many != nil {
		if part := e.many[w.first/64:][:len(w.marks)]; on {
			w.add(part)
		} else {
			w.drop(part)
		}
		return
	}
	start, _ := slices.BinarySearch(e.few, w.first)
	for _, n := range e.few[start:] {
		if n -= w.first; int(n/64) >= len(w.marks) {
			return
		} else if on {
			w.set(n)
		} else {
			w.unset(n)
		}
	}
}

// reachIn marks, in a clear window, the cards of the base that are in force, and that some grant covers and no denial does.
func (s *Snapshot) reachIn(w window, scope *access.Scope) marks {
	if len(scope.Grants) == 0 {
		return w.marks
	}
	for _, grant := range scope.Grants {
		w.paint(s.rows.extent(grant), true)
	}
	for _, denial := range scope.Denials {
		w.paint(s.rows.extent(denial), false)
	}
	w.paint(extent{few: s.tail.replaced}, false)
	return w.marks
}

// reach is for the tail, which is small and changes with every write.
func (s *segment) reach(scope *access.Scope) marks {
	granted, denied := s.newMarks(), s.newMarks()
	if s.len() == 0 {
		return granted
	}
	for _, grant := range scope.Grants {
		s.mark(granted, &grant.What)
	}
	for _, denial := range scope.Denials {
		s.mark(denied, &denial.What)
	}
	return granted.drop(denied)
}
