package catalog

import (
	"reflect"
	"slices"

	"dopusk/data/access"
)

// A Set is some of a snapshot's cards, at a bit for each card of the catalog. It never changes.
type Set struct {
	snapshot *Snapshot
	cards    [2]marks // in each segment
}

var everything = &access.Scope{Grants: []*access.Row{{}}}

// All returns every card.
func (s *Snapshot) All() Set { return s.Reach(everything) }

// Reach returns the cards that the scope allows. It remembers the cards of each row by the row's address.
func (s *Snapshot) Reach(scope *access.Scope) Set {
	return Set{s, [2]marks{s.reachIn(window{marks: s.base.newMarks()}, scope), s.tail.reach(scope)}}
}

// Len is the number of cards.
func (s Set) Len() int { return s.cards[0].count() + s.cards[1].count() }

// And returns the cards that are in both sets, which must be of one snapshot.
func (s Set) And(other Set) Set { return s.with(other, marks.keep) }

// Without returns the cards that are not in the other set.
func (s Set) Without(other Set) Set { return s.with(other, marks.drop) }

// Or returns the cards that are in either set.
func (s Set) Or(other Set) Set { return s.with(other, marks.add) }

func (s Set) with(other Set, join func(marks, marks) marks) Set {
	for i, cards := range s.cards {
		s.cards[i] = join(slices.Clone(cards), other.cards[i])
	}
	return s
}

// Where returns the cards that match every cell.
func (s Set) Where(what access.What) Set {
	if reflect.ValueOf(what).IsZero() {
		return s
	}
	for i, segment := range s.snapshot.segments() {
		s.cards[i] = segment.mark(segment.newMarks(), &what).keep(s.cards[i])
	}
	return s
}

// After returns up to limit designations that sort after the given one, in order.
func (s Set) After(designation string, limit int) (page []string) {
	for i, segment := range s.snapshot.segments() {
		page = segment.mergeInto(page, s.cards[i], designation, limit)
	}
	return page
}
