package mine

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/classify"
)

// An atom is a rule with at most one value in each cell. Lists come later, from atoms that differ in one cell.
type atom struct {
	who   who
	what  what
	level int
}

func (a atom) size() int { return a.who.size() + a.what.size() }

func (a atom) compare(b atom) int {
	return cmp.Or(a.who.compare(b.who), slices.Compare(a.what[:], b.what[:]), a.level-b.level)
}

type who struct {
	user, group, position int32
	heads                 bool
}

func (w who) size() int { return given(w.user, w.group, w.position) }

func (w who) compare(other who) int {
	order := func(w who) []int32 {
		if w.heads {
			return []int32{1, w.user, w.group, w.position}
		}
		return []int32{0, w.user, w.group, w.position}
	}
	return slices.Compare(order(w), order(other))
}

func given(values ...int32) (count int) {
	for _, value := range values {
		if value != 0 {
			count++
		}
	}
	return count
}

const (
	productCell = iota
	typeCell
	classCell
	sectionCell
	labelCell
	statusCell
	documentCell // its value is the card's place, plus one
	cells
)

type what [cells]int32

func (w what) size() int { return given(w[:]...) }

func documentWhat(card uint32) what { return what{documentCell: int32(card) + 1} }

// maxCells is as many as a person puts in one rule.
const maxCells = 3

// A kind is the cards that no cell but `document` tells apart.
type kind struct{ whats func() []what } // all that hold them

func (w *world) indexCards() {
	numbers := map[string]int32{}
	for n, d := range w.cards {
		values := [cells][]string{
			productCell: w.withWholes(d.Products), typeCell: {d.Type}, classCell: {d.Class},
			sectionCell: {d.Section}, labelCell: {d.Label}, statusCell: {string(d.Status.OrActive())},
		}
		var own [cells][]int32
		for cell, ids := range values {
			for _, id := range ids {
				value := w.values[cell].number(id)
				for len(w.index[cell]) <= int(value) {
					w.index[cell] = append(w.index[cell], roaring.New())
				}
				w.index[cell][value].AddInt(n)
				own[cell] = append(own[cell], value)
			}
		}
		key := fmt.Sprint(own)
		if _, known := numbers[key]; !known {
			numbers[key], w.kinds = int32(len(w.kinds)), append(w.kinds, kind{sync.OnceValue(func() []what { return w.whatsOf(own) })})
		}
		w.kindOf = append(w.kindOf, numbers[key])
	}
}

func (w *world) withWholes(products []string) []string {
	all := slices.Clone(products)
	for i := 0; i < len(all); i++ {
		for _, whole := range w.model.Wholes(all[i]) {
			if !slices.Contains(all, whole) {
				all = append(all, whole)
			}
		}
	}
	slices.Sort(all)
	return all
}

// whatsOf leaves out a value that every card has, and a class beside a type: neither would tell anything.
func (w *world) whatsOf(values [cells][]int32) []what {
	all := []what{{}}
	for cell, own := range values {
		for _, wider := range all {
			for _, value := range own {
				if wider.size() < maxCells && (cell != classCell || wider[typeCell] == 0) && int(w.index[cell][value].GetCardinality()) < len(w.cards) {
					narrower := wider
					narrower[cell] = value
					all = append(all, narrower)
				}
			}
		}
	}
	return all
}

type setKey struct {
	what   what
	denies bool
}

// A cardSet is the cards of a [what].
type cardSet struct {
	*roaring.Bitmap
	cleared []uint64 // how many are within each clearance
}

// cardsOf adds for a denial the cards whose code could not be read, as the policy does.
func (w *world) cardsOf(of what, denies bool) *cardSet {
	key := setKey{of, denies && (of[typeCell] != 0 || of[classCell] != 0)}
	if known, found := w.sets.Load(key); found {
		return known.(*cardSet)
	}
	var all []*roaring.Bitmap
	for cell, value := range of {
		switch unknown := w.values[cell].numbers[classify.Unknown]; {
		case value == 0:
		case cell == documentCell:
			all = append(all, roaring.BitmapOf(uint32(value-1)))
		case key.denies && unknown != 0 && (cell == typeCell || cell == classCell):
			all = append(all, roaring.Or(w.index[cell][value], w.index[cell][unknown]))
		default:
			all = append(all, w.index[cell][value])
		}
	}
	if all == nil {
		all = w.cleared[len(w.cleared)-1:]
	}
	set := &cardSet{Bitmap: roaring.FastAnd(all...)}
	for _, within := range w.cleared {
		set.cleared = append(set.cleared, set.AndCardinality(within))
	}
	w.sets.Store(key, set)
	return set
}
