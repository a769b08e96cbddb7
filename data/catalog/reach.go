package catalog

import (
	"sync/atomic"

	"dopusk/data/access"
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
func (r *Reach) Size() int { return r.Scopes.Size() + 1536 + 20*len(r.Rows) }

// Over appends the rows that cover a card, by its designation in normal form. It reads no disk.
func (s *Snapshot) Over(over access.Covering, r *Reach, designation string) (_ access.Covering, found bool) {
	part, n, found := s.find(designation)
	if !found {
		return over, false
	}
	p := s.parts[part].Segment
	if table := s.tableFor(r, part); table != nil {
		return p.Over(over, table, n), true
	}
	return append(over, r.Over(new(p.Document(n)))...), true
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
