package solve

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// Values lie on both sides of a word's end, so that a set has two words.
var values = []int{0, 63, 64}

const size, lastDay = 65, 3

func randomSet(r *rand.Rand, percent int) *Set {
	if r.IntN(100) >= percent {
		return nil
	}
	return new(NewSet(size, values[r.IntN(3)], values[r.IntN(3)]))
}

func randomBoxes(r *rand.Rand, count, percent int) (boxes []*Box) {
	for range count {
		b := &Box{Products: randomSet(r, 50), From: -Forever, Until: Forever}
		for cell := range b.Cells {
			b.Cells[cell] = randomSet(r, percent)
		}
		if r.IntN(3) == 0 {
			b.From = r.IntN(lastDay + 1)
		}
		if r.IntN(3) == 0 {
			b.Until = max(b.From, r.IntN(lastDay+2)-1)
		}
		boxes = append(boxes, b)
	}
	return boxes
}

func everyPoint() (all []Point) {
	for n := range 3 * 3 * 3 * 3 * 3 * 8 * (lastDay + 1) {
		var p Point
		for cell := range p.Values {
			p.Values[cell], n = values[n%3], n/3
		}
		for _, product := range values {
			if n%2 == 1 {
				p.Products = append(p.Products, product)
			}
			n /= 2
		}
		p.Day = n
		all = append(all, p)
	}
	return all
}

// isIn says what [Box.Holds] does, in other words.
func isIn(p *Point, b *Box) bool {
	has := func(s *Set, v int) bool { return (*s)[v>>6]>>(v&63)&1 == 1 }
	for cell, v := range p.Values {
		if b.Cells[cell] != nil && !has(b.Cells[cell], v) {
			return false
		}
	}
	if p.Day < b.From || p.Day > b.Until {
		return false
	}
	return b.Products == nil || slices.ContainsFunc(p.Products, func(v int) bool { return has(b.Products, v) })
}

func TestFindAgreesWithEnumeration(t *testing.T) {
	points, verdicts := everyPoint(), map[bool]int{}
	for seed := range uint64(1500) {
		r, all := rand.New(rand.NewPCG(seed, 1)), new(NewSet(size, values...))
		universe := Box{Cells: [Cells]*Set{all, all, all, all, all}, Products: all, From: r.IntN(2), Until: lastDay}
		if some := randomSet(r, 20); some != nil {
			universe.Products = some
		}
		wanted, unwanted := randomBoxes(r, r.IntN(4), 20), randomBoxes(r, r.IntN(24), 25+r.IntN(30))
		willDo := func(p Point) bool {
			return p.Day >= universe.From && p.Day <= lastDay && !slices.ContainsFunc(p.Products, func(v int) bool { return !universe.Products.Has(v) }) &&
				!slices.ContainsFunc(wanted, func(b *Box) bool { return !isIn(&p, b) }) && !slices.ContainsFunc(unwanted, func(b *Box) bool { return isIn(&p, b) })
		}
		want := slices.ContainsFunc(points, willDo)
		verdicts[want]++
		const plenty = 1 << 30
		solver := Solver{Steps: plenty}
		p, found, err := solver.Find(&universe, wanted, unwanted)
		if err != nil || found != want || found && !willDo(p) {
			t.Fatalf("seed %d: %+v, %t, %v; want %t", seed, p, found, err, want)
		}
		hurried := Solver{Steps: r.IntN(plenty - solver.Steps + 1)}
		if p, found, err := hurried.Find(&universe, wanted, unwanted); found && !willDo(p) || found != want && !errors.Is(err, ErrTooHard) {
			t.Fatalf("seed %d, with too few steps: %+v, %t, %v; want %t", seed, p, found, err, want)
		}
		for _, b := range unwanted {
			if p := &points[r.IntN(len(points))]; b.Holds(p) != isIn(p, b) {
				t.Fatalf("seed %d: Holds is wrong of %+v", seed, p)
			}
		}
	}
	if verdicts[true] < 300 || verdicts[false] < 300 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

func TestBoxesMeetUnlessACellOrTheDaysPartThem(t *testing.T) {
	low, high := new(NewSet(size, 0)), new(NewSet(size, 64))
	box := Box{Cells: [Cells]*Set{Type: low}, Products: low, From: 1, Until: 2}
	for other, want := range map[Box]bool{
		{Cells: [Cells]*Set{Type: low}, Until: 1}:                            true,
		{Cells: [Cells]*Set{Class: high}, Products: high, From: 2, Until: 3}: true,
		{Cells: [Cells]*Set{Type: high}, Until: 3}:                           false,
		{From: 3, Until: 3}: false,
	} {
		if box.MayMeet(&other) != want || other.MayMeet(&box) != want {
			t.Errorf("%+v: want %t", other, want)
		}
	}
}
