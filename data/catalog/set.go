package catalog

import (
	"reflect"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A Set is some of a snapshot's cards. It never changes.
type Set struct {
	snapshot *Snapshot
	cards    [2]*roaring.Bitmap // in each segment
}

var everything = &access.Scope{Grants: []*access.Row{{}}}

// All returns every card.
func (s *Snapshot) All() Set { return s.Reach(everything) }

// Reach returns the cards that the scope allows. It remembers the answer by the scope's address.
func (s *Snapshot) Reach(scope *access.Scope) Set {
	base, known := s.reached.GetIfPresent(scope)
	if !known {
		base = s.base.reach(scope)
		s.reached.Set(scope, base)
	}
	if base.Intersects(s.tail.replaced) {
		base = roaring.AndNot(base, s.tail.replaced)
	}
	return Set{s, [2]*roaring.Bitmap{base, s.tail.reach(scope)}}
}

// Len is the number of cards.
func (s Set) Len() int { return int(s.cards[0].GetCardinality() + s.cards[1].GetCardinality()) }

// And returns the cards that are in both sets, which must be of one snapshot.
func (s Set) And(other Set) Set {
	for i := range s.cards {
		s.cards[i] = roaring.And(s.cards[i], other.cards[i])
	}
	return s
}

// Where returns the cards that match every cell.
func (s Set) Where(what access.What) Set {
	if reflect.ValueOf(what).IsZero() {
		return s
	}
	for i, segment := range s.snapshot.segments() {
		matches := segment.newMarks()
		segment.mark(matches, &access.Row{What: what})
		s.cards[i] = roaring.And(s.cards[i], matches.bitmap())
	}
	return s
}

// After returns up to limit designations that sort after the given one, in order.
func (s Set) After(designation string, limit int) []string {
	var page []string
	for i, segment := range s.snapshot.segments() {
		first, found := segment.find(designation)
		if found {
			first++
		}
		cards := s.cards[i].Iterator()
		cards.AdvanceIfNeeded(first)
		for n := 0; n < limit && cards.HasNext(); n++ {
			page = append(page, segment.designation(cards.Next()))
		}
	}
	slices.Sort(page)
	return page[:min(max(limit, 0), len(page))]
}

// Count tells how many of the cards have each label, type, section, class and product.
// A card counts once for each product that one of its own counts as.
func (s Set) Count(countsAs func(product string) []string) map[access.ID]int {
	counts := map[access.ID]int{}
	for i, segment := range s.snapshot.segments() {
		segment.count(s.cards[i], countsAs, counts)
	}
	return counts
}
