package proof

import (
	"fmt"
	"slices"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/internal/cells/solve"
)

// A shape is what a designation settles about a card, on each side. All the rest is free, and the same on both sides:
// people may give a card any products, label and status, and correct its type, section and class to any.
type shape struct {
	designation string
	isNamed     bool // by a row; else it stands for all that are classified like it
	products    [2][]string
	values      [2][solve.Cells]string // empty where the cell is free
	givenType   string                 // a correction, from which the sides work out different classes
}

// isEven reports whether both sides see the card alike.
func (s *shape) isEven() bool {
	return s.values[0] == s.values[1] && slices.Equal(s.products[0], s.products[1])
}

func (s *shape) key() string { return fmt.Sprintf("%q %q %q", s.products, s.values, s.givenType) }

// shapesOf leaves a cell to the designation only where the sides then differ. Elsewhere a correction gives all that it could.
func (u *universe) shapesOf(designation string) []shape {
	var found [2]access.Document
	first := shape{designation: designation}
	for i, side := range u.sides {
		found[i] = side.Model.Classify(access.Document{Designation: designation})
		first.products[i] = found[i].Products
	}
	shapes := []shape{first}
	fork := func(cell int, of func(s *shape, side int) string) {
		for _, s := range shapes {
			if s.values[0][cell], s.values[1][cell] = of(&s, 0), of(&s, 1); s.values[0][cell] != s.values[1][cell] {
				shapes = append(shapes, s)
			}
		}
	}
	classOf := func(typeID string, side int) string { return u.sides[side].Model.Classifier.Types[typeID].Class }
	fork(solve.Type, func(_ *shape, side int) string { return found[side].Type })
	fork(solve.Class, func(s *shape, side int) string { return classOf(s.values[side][solve.Type], side) })
	for _, id := range u.cells[solve.Type].list {
		if s := first; classOf(id, 0) != classOf(id, 1) && classOf(id, 0) != "" && classOf(id, 1) != "" {
			for side := range u.sides {
				s.values[side][solve.Type], s.values[side][solve.Class] = id, classOf(id, side)
			}
			s.givenType = id
			shapes = append(shapes, s)
		}
	}
	fork(solve.Section, func(_ *shape, side int) string { return found[side].Section })
	return shapes
}

func (u *universe) namedShapes(designation string) []shape {
	if known, found := u.named.Load(designation); found {
		return known.([]shape)
	}
	shapes := u.shapesOf(designation)
	for i := range shapes {
		shapes[i].isNamed = true
	}
	u.named.Store(designation, shapes)
	return shapes
}

// unnamedShapes starts with the one that settles nothing.
func (u *universe) unnamedShapes() (shapes []shape) {
	seen := map[string]bool{}
	for _, designation := range u.specimens() {
		for _, s := range u.shapesOf(designation) {
			if key := s.key(); !seen[key] && (shapes == nil || !s.isEven()) {
				seen[key], shapes = true, append(shapes, s)
			}
		}
	}
	return shapes
}

// unnamed returns a designation of the shape that none of the rows names, unless it is the only one of its kind.
func (s *shape) unnamed(rows ...[]row) string {
	isNamed := func(designation string) bool {
		return slices.ContainsFunc(rows, func(some []row) bool {
			return slices.ContainsFunc(some, func(r row) bool { return r.names(designation) })
		})
	}
	designation := s.designation
	for n := 1; !s.isNamed && isNamed(designation); n++ {
		copied := classify.Parse(fmt.Sprint(s.designation, " экз ", n))
		if copied.System == classify.Unknown {
			break
		}
		designation = copied.Normal
	}
	return designation
}

// fit returns what the row asks of the rest of a card of that shape. It is false if no such card is in the row.
func (u *universe) fit(r row, s *shape, side int) (_ row, ok bool) {
	if r.documents != "" && !r.names(s.designation) {
		return r, false
	}
	for cell, id := range s.values[side] {
		if set := r.box.Cells[cell]; id != "" && set != nil {
			if r.box.Cells[cell] = nil; !set.Has(u.cells[cell].numbers[id]) {
				return r, false
			}
		}
	}
	if set := r.box.Products; set != nil && slices.ContainsFunc(s.products[side], func(id string) bool { return set.Has(u.products.numbers[id]) }) {
		r.box.Products = nil
	}
	r.documents = ""
	return r, true
}
