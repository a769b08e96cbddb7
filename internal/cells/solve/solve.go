// Package solve finds a card and a day that are in some boxes and in none of some others, or shows that there is none.
// It is the exact form of the algebra of cells, for proofs. It knows values only by their numbers.
package solve

import (
	"errors"
	"math"
	"slices"
)

// These are the cells of which a card has one value.
const (
	Label = iota
	Status
	Class
	Type
	Section
	Cells // how many there are
)

// Forever is the last day of a box that has no end.
const Forever = math.MaxInt32

// A Box is the cards that match every cell, on the days from one until another. A nil cell matches all.
type Box struct {
	Cells       [Cells]*Set
	Products    *Set // a card matches if any of its products is here
	From, Until int
}

// A Point is a card on a day.
type Point struct {
	Values   [Cells]int
	Products []int
	Day      int
}

// Holds reports whether the point is in the box.
func (b *Box) Holds(p *Point) bool {
	for cell, set := range b.Cells {
		if set != nil && !set.Has(p.Values[cell]) {
			return false
		}
	}
	return b.From <= p.Day && p.Day <= b.Until && (b.Products == nil || slices.ContainsFunc(p.Products, b.Products.Has))
}

// MayMeet is false only if no point is in both boxes. Their products need share none, since a card can have one of each.
func (b *Box) MayMeet(other *Box) bool {
	for cell, set := range b.Cells {
		if set != nil && other.Cells[cell] != nil && !set.Meets(*other.Cells[cell]) {
			return false
		}
	}
	return b.From <= other.Until && other.From <= b.Until
}

// ErrTooHard is returned once a [Solver] has used up its steps.
var ErrTooHard = errors.New("the search takes too long")

// A Solver is for one goroutine.
type Solver struct {
	Steps int // that are left; one is about a look at one box

	room     Box // where all the wanted boxes meet, but for the products
	products []Set
	point    Point
}

// Find returns a point that is in the universe and in every wanted box, and in no unwanted one. The universe gives
// every cell. Of the values that will do, it prefers the low ones.
func (s *Solver) Find(universe *Box, wanted, unwanted []*Box) (p Point, found bool, err error) {
	s.room, s.products, s.point = *universe, nil, Point{}
	for _, b := range wanted {
		if !s.narrow(b, universe) {
			return p, false, nil
		}
	}
	s.Steps -= len(unwanted)
	found = s.chooseProducts(0, keep(unwanted, s.room.MayMeet))
	if !found && s.Steps < 0 {
		return p, false, ErrTooHard
	}
	return s.point, found, nil
}

func (s *Solver) narrow(b, universe *Box) (isLeft bool) {
	if !s.room.MayMeet(b) {
		return false
	}
	for cell, set := range b.Cells {
		if set != nil {
			s.room.Cells[cell] = new(s.room.Cells[cell].and(*set))
		}
	}
	s.room.From, s.room.Until = max(s.room.From, b.From), min(s.room.Until, b.Until)
	if b.Products != nil {
		s.products = append(s.products, b.Products.and(*universe.Products))
		return !s.products[len(s.products)-1].isEmpty()
	}
	return true
}

func keep(boxes []*Box, isKept func(*Box) bool) (kept []*Box) {
	for _, b := range boxes {
		if isKept(b) {
			kept = append(kept, b)
		}
	}
	return kept
}

// chooseProducts gives the card one product for each wanted box that names any. More could only put it in unwanted ones.
func (s *Solver) chooseProducts(i int, unwanted []*Box) bool {
	isHit := func(b *Box) bool { return b.Products == nil || slices.ContainsFunc(s.point.Products, b.Products.Has) }
	if i == len(s.products) {
		return s.chooseDay(keep(unwanted, isHit))
	}
	if slices.ContainsFunc(s.point.Products, s.products[i].Has) {
		return s.chooseProducts(i+1, unwanted)
	}
	chosen := slices.Clip(s.point.Products)
	found := s.tryEach(s.products[i], unwanted, func(b *Box) *Set { return b.Products }, func(product int, _ []*Box) bool {
		s.point.Products = append(chosen, product) //nolint:gocritic // each try starts from the same products
		return s.chooseProducts(i+1, unwanted)
	})
	if !found {
		s.point.Products = chosen
	}
	return found
}

// chooseDay tries the first day, and each on which an unwanted box has just ended. On any other, no fewer are in force.
func (s *Solver) chooseDay(unwanted []*Box) bool {
	days := []int{s.room.From}
	for _, b := range unwanted {
		if b.Until < s.room.Until {
			days = append(days, b.Until+1)
		}
	}
	slices.Sort(days)
	for _, day := range slices.Compact(days) {
		if s.point.Day = day; s.chooseCell(0, keep(unwanted, func(b *Box) bool { return b.From <= day && day <= b.Until })) {
			return true
		}
	}
	return false
}

// chooseCell is given the unwanted boxes that hold the point in all that has been chosen so far.
func (s *Solver) chooseCell(cell int, unwanted []*Box) bool {
	if s.Steps -= 1 + len(unwanted); s.Steps < 0 || slices.ContainsFunc(unwanted, func(b *Box) bool { return s.fills(b, cell) }) {
		return false
	}
	return cell == Cells || s.tryEach(*s.room.Cells[cell], unwanted, func(b *Box) *Set { return b.Cells[cell] }, func(value int, left []*Box) bool {
		s.point.Values[cell] = value
		return s.chooseCell(cell+1, left)
	})
}

// fills reports whether the box holds the point whatever is chosen from that cell on.
func (s *Solver) fills(b *Box, from int) bool {
	for cell := from; cell < Cells; cell++ {
		if b.Cells[cell] != nil && !s.room.Cells[cell].isWithin(*b.Cells[cell]) {
			return false
		}
	}
	return true
}

// tryEach tries the values of one cell, each with the unwanted boxes that match it. It skips a value that matches all the
// boxes of one that has failed.
func (s *Solver) tryEach(values Set, unwanted []*Box, cellOf func(*Box) *Set, try func(value int, matching []*Box) bool) bool {
	unnamed := slices.Clone(values)
	for _, b := range unwanted {
		if set := cellOf(b); set != nil {
			for i, word := range *set {
				unnamed[i] &^= word
			}
		}
	}
	for value := range unnamed.values() { // no value can do better
		return try(value, keep(unwanted, func(b *Box) bool { return cellOf(b) == nil }))
	}
	var failed [][]*Box
	for value := range values.values() {
		matches := func(b *Box) bool { return cellOf(b) == nil || cellOf(b).Has(value) }
		if s.Steps -= len(unwanted); s.Steps < 0 {
			return false
		}
		if slices.ContainsFunc(failed, func(boxes []*Box) bool {
			s.Steps -= len(boxes)
			return !slices.ContainsFunc(boxes, func(b *Box) bool { return !matches(b) })
		}) {
			continue
		}
		matching := keep(unwanted, matches)
		if try(value, matching) {
			return true
		}
		failed = append(failed, keep(matching, func(b *Box) bool { return cellOf(b) != nil })) // the rest match every value
	}
	return false
}
