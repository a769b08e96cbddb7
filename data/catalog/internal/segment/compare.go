package segment

import (
	"iter"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// These work on the cards that are remembered for each row, and take no new memory: a comparison of two
// revisions calls them for every user.

// Paint marks the rows' cards, or unmarks them.
func (s *Segment) Paint(cards bitset.Set, rows []*access.Row, on bool) {
	for _, row := range rows {
		window{Set: cards}.paint(s.rows().rowCards(row), on)
	}
}

// CountAmong tells how many of the cards the row covers.
func (s *Segment) CountAmong(cards bitset.Set, row *access.Row) (count int) {
	e := s.rows().rowCards(row)
	for _, n := range e.few {
		if cards.Has(n) {
			count++
		}
	}
	return count + e.many.Shared(cards)
}

// Among gives, in order, those of the cards that the row covers.
func (s *Segment) Among(cards bitset.Set, row *access.Row) iter.Seq[uint32] {
	e := s.rows().rowCards(row)
	if e.many != nil {
		return e.many.Both(cards)
	}
	return func(yield func(uint32) bool) {
		for _, n := range e.few {
			if cards.Has(n) && !yield(n) {
				return
			}
		}
	}
}

// CoversMore reports whether the row covers one of the cards that no row of the other classification does.
func (s *Segment) CoversMore(cards bitset.Set, row *access.Row, there *Segment, others []*access.Row) (more bool) {
	meets := func(cards bitset.Set) bool {
		for range s.Among(cards, row) {
			return true
		}
		return false
	}
	if more = meets(cards); more && len(others) > 0 {
		bitset.Borrow(s.Len(), func(rest bitset.Set) {
			copy(rest, cards)
			there.Paint(rest, others, false)
			more = meets(rest)
		})
	}
	return more
}
