package catalog

import (
	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// reach returns the cards that some grant covers and no denial does.
func (s *segment) reach(scope *access.Scope) *roaring.Bitmap {
	if s.len() == 0 {
		return roaring.New()
	}
	granted := make([]*roaring.Bitmap, len(scope.Grants))
	for i, grant := range scope.Grants {
		granted[i] = s.covered(&grant.What)
	}
	cards := roaring.FastOr(granted...)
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
	for _, cell := range [...]struct {
		kind string
		ids  []string
	}{{"product", what.Product}, {"type", what.Type}, {"section", what.Section}, {"class", what.Class}, {"label", what.Label}} {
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
