package catalog

import (
	"sync/atomic"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/segment"
)

// A Reach is one user's scopes, with what the last snapshot to be asked has worked out of them.
// Any snapshot may be asked about it, by any number at once.
type Reach struct {
	*access.Scopes
	table  atomic.Pointer[segment.RowTable] // for the largest segment
	totals [len(access.Actions)]atomic.Pointer[total]
}

// Size is about how many bytes it may come to hold, for caches.
func (r *Reach) Size() int { return r.Scopes.Size() + 1536 + 40*len(r.Rows) }

// Over appends the rows that cover a card, by its designation in normal form. It reads no disk.
func (s *Snapshot) Over(over access.Covering, r *Reach, designation string) (_ access.Covering, found bool) {
	at, found := s.find(designation)
	if !found {
		return over, false
	}
	return s.overAt(over, r, at), true
}

func (s *Snapshot) overAt(over access.Covering, r *Reach, at place) access.Covering {
	p := s.parts[at.part].Segment
	if table := s.tableFor(r, at.part); table != nil {
		return p.Over(over, table, at.n)
	}
	return append(over, r.Over(new(p.Document(at.n)))...)
}

// tableFor returns nil for a part that is not worth one.
func (s *Snapshot) tableFor(r *Reach, part int) *segment.RowTable {
	p := s.parts[part].Segment
	if part > 0 || p.IsSmall() {
		return nil
	}
	table := r.table.Load()
	if !table.Fits(p) {
		table = p.NewRowTable(r.Rows)
		r.table.Store(table)
	}
	return table
}

// maxScattered is over how many words a set may lie, for its cards to be tried in less time than it takes to unite
// all of a user's rows.
const maxScattered = 1500

// keepAllowed removes from some of a part's cards those that are replaced, or on which the user lacks the action.
func (s *Snapshot) keepAllowed(cards bitset.Set, part int, r *Reach, action access.Action) {
	p := s.parts[part]
	p.replaced.RemoveFrom(cards, 0)
	switch table := s.tableFor(r, part); {
	case p.IsSmall():
		cards.And(p.Reach(r.Of(action)))
	case table != nil && cards.Words() <= min(maxScattered, len(cards)/4):
		bit := action.Bit()
		for n := range cards.From(0) {
			if !p.Allows(table, n, bit) {
				cards.Remove(n)
			}
		}
	default:
		bitset.Borrow(p.Len(), func(allowed bitset.Set) { cards.And(p.ReachIn(allowed, 0, r.Of(action))) })
	}
}
