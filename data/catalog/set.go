package catalog

import (
	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A Set is some of a snapshot's cards. It never changes.
type Set struct {
	snapshot *Snapshot
	base     *roaring.Bitmap
}

// Reach returns the cards that the scope allows. It remembers the answer by the scope's address.
func (s *Snapshot) Reach(scope *access.Scope) Set {
	cards, known := s.reached.GetIfPresent(scope)
	if !known {
		cards = s.base.reach(scope)
		s.reached.Set(scope, cards)
	}
	return Set{s, cards}
}

// Len is the number of cards.
func (s Set) Len() int { return int(s.base.GetCardinality()) }

// And returns the cards that are in both sets, which must be of one snapshot.
func (s Set) And(other Set) Set { return Set{s.snapshot, roaring.And(s.base, other.base)} }

// Where returns the cards that match every cell.
func (s Set) Where(what access.What) Set {
	if cells := s.snapshot.base.cells(&what); len(cells) > 0 {
		s.base = s.base.Clone()
		narrow(s.base, cells)
	}
	return s
}

// After returns up to limit designations that sort after the given one, in order.
func (s Set) After(designation string, limit int) []string {
	segment := s.snapshot.base
	first, found := segment.find(designation)
	if found {
		first++
	}
	var page []string
	cards := s.base.Iterator()
	for cards.AdvanceIfNeeded(first); cards.HasNext() && len(page) < limit; {
		page = append(page, segment.designation(cards.Next()))
	}
	return page
}
