package catalog

import (
	"math/big"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// reach returns the cards that some grant covers and no denial does.
func (s *segment) reach(scope *access.Scope) *roaring.Bitmap {
	if s.len() == 0 {
		return roaring.New()
	}
	// Most grants name products. Their many small bitmaps are slow to unite, so their cards are marked one by one.
	marked := make([]uint64, s.len()/64+1)
	var others []*roaring.Bitmap
	for _, grant := range scope.Grants {
		if what := &grant.What; what.Product != nil && what.Document == nil {
			s.markProducts(marked, what)
		} else {
			others = append(others, s.covered(what))
		}
	}
	cards := roaring.FromDense(marked, true)
	cards.Or(roaring.FastOr(others...))
	for _, denial := range scope.Denials {
		if cells := s.cells(&denial.What); len(cells) == 1 {
			for _, denied := range cells[0] { // labels are large, so their union is not worth making
				cards.AndNot(denied)
			}
		} else {
			cards.AndNot(s.covered(&denial.What))
		}
	}
	return cards
}

func (s *segment) markProducts(marked []uint64, what *access.What) {
	kinds := s.kindsIn(what)
	var some [256]uint32
	for _, id := range what.Product {
		ofProduct := s.cardsWith[access.ID{Kind: "product", ID: id}]
		if ofProduct == nil {
			continue
		}
		cards := ofProduct.ManyIterator()
		for n := cards.NextMany(some[:]); n > 0; n = cards.NextMany(some[:]) {
			for _, card := range some[:n] {
				if kinds == nil {
					marked[card/64] |= 1 << (card % 64)
				} else {
					marked[card/64] |= uint64(kinds.Bit(int(s.kindOf[card]))) << (card % 64)
				}
			}
		}
	}
}

// kindsIn has a bit for each kind that matches the cells of type, section, class and label. With none given it is nil.
func (s *segment) kindsIn(what *access.What) (kinds *big.Int) {
	for _, cell := range cellsOf(what)[1:] {
		if cell.ids == nil {
			continue
		}
		inCell := new(big.Int)
		for _, id := range cell.ids {
			if with := s.kindsWith[access.ID{Kind: cell.kind, ID: id}]; with != nil {
				inCell.Or(inCell, with)
			}
		}
		if kinds != nil {
			inCell.And(inCell, kinds)
		}
		kinds = inCell
	}
	return kinds
}

type cell struct {
	kind string
	ids  []string
}

func cellsOf(what *access.What) []cell {
	return []cell{{"product", what.Product}, {"type", what.Type}, {"section", what.Section}, {"class", what.Class}, {"label", what.Label}}
}

// covered returns a new bitmap of the cards that match every cell.
func (s *segment) covered(what *access.What) *roaring.Bitmap {
	cells := s.cells(what)
	if len(cells) == 0 {
		all := roaring.New()
		all.AddRange(0, uint64(s.len()))
		return all
	}
	cards := roaring.FastOr(cells[0]...)
	narrow(cards, cells[1:])
	return cards
}

func narrow(cards *roaring.Bitmap, cells [][]*roaring.Bitmap) {
	for _, cell := range cells {
		if len(cell) == 0 { // which AndAny would take for no condition
			cards.Clear()
		}
		cards.AndAny(cell...)
	}
}

// cells returns, for each cell that is given, the bitmaps of its values. The narrowest kinds come first.
func (s *segment) cells(what *access.What) [][]*roaring.Bitmap {
	var cells [][]*roaring.Bitmap
	if what.Document != nil {
		named := roaring.New()
		for _, designation := range what.Document {
			if n, found := s.find(designation); found {
				named.Add(n)
			}
		}
		cells = append(cells, []*roaring.Bitmap{named})
	}
	for _, cell := range cellsOf(what) {
		if cell.ids == nil {
			continue
		}
		var bitmaps []*roaring.Bitmap
		for _, id := range cell.ids {
			if bitmap := s.cardsWith[access.ID{Kind: cell.kind, ID: id}]; bitmap != nil {
				bitmaps = append(bitmaps, bitmap)
			}
		}
		cells = append(cells, bitmaps)
	}
	return cells
}
