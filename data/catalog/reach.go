package catalog

import (
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// reach returns the cards that some grant covers and no denial does.
func (s *segment) reach(scope *access.Scope) *roaring.Bitmap {
	if s.len() == 0 || len(scope.Grants) == 0 {
		return roaring.New()
	}
	granted := s.newMarks()
	for _, grant := range scope.Grants {
		s.mark(granted, grant)
	}
	denied := s.newMarks()
	for _, denial := range scope.Denials {
		s.mark(denied, denial)
	}
	for i := range granted {
		granted[i] &^= denied[i]
	}
	return granted.bitmap()
}

// marks has a bit for each card. A scope has hundreds of small parts, which are far quicker to mark here
// than to unite as compressed bitmaps.
type marks []uint64

func (s *segment) newMarks() marks { return make(marks, s.len()/64+1) }

func (m marks) set(n uint32)            { m[n/64] |= 1 << (n % 64) }
func (m marks) bitmap() *roaring.Bitmap { return roaring.FromDense(m, true) }

// mark adds the cards that match every cell. It starts from the narrowest cell that is given.
func (s *segment) mark(cards marks, row *access.Row) {
	switch what := &row.What; {
	case what.Document != nil:
		for _, designation := range what.Document {
			if n, found := s.find(designation); found && row.Covers(new(s.document(n))) {
				cards.set(n)
			}
		}
	case what.Product != nil:
		kinds := matching(s.kindsWith, len(s.kinds.values), what)
		for _, id := range what.Product {
			if product, known := s.productIDs.numbers[id]; known {
				for _, p := range s.cardsOf[product] {
					cards[p.card/64] |= (kinds[p.kind/64] >> (p.kind % 64) & 1) << (p.card % 64)
				}
			}
		}
	default:
		cards.add(matching(s.cardsWith, s.len(), what))
	}
}

func (m marks) add(other marks) {
	for i, word := range other {
		m[i] |= word
	}
}

// matching returns those of n cards, or kinds, that match the cells of type, section, class and label.
func matching(with map[access.ID]marks, n int, what *access.What) marks {
	all := slices.Repeat(marks{math.MaxUint64}, n/64+1)
	all[n/64] = 1<<(n%64) - 1
	var inCell marks
	for _, cell := range [...]struct {
		kind string
		ids  []string
	}{{"type", what.Type}, {"section", what.Section}, {"class", what.Class}, {"label", what.Label}} {
		if cell.ids == nil {
			continue
		}
		inCell = append(inCell[:0], make(marks, len(all))...)
		for _, id := range cell.ids {
			inCell.add(with[access.ID{Kind: cell.kind, ID: id}])
		}
		for i := range all {
			all[i] &= inCell[i]
		}
	}
	return all
}
