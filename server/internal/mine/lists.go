package mine

import (
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// The cells of a [draft] are those of what, and then these.
const (
	userCell = cells + iota
	groupCell
	positionCell
	allCells
)

// A draft is a rule with lists in its cells.
type draft struct {
	values [allCells][]int32 // sorted
	except who
	heads  bool
	level  int
	denies bool
}

func (d *draft) size() int {
	size := d.except.size()
	for _, values := range d.values {
		size += len(values)
	}
	return size
}

func sizeOf(drafts []draft) (size int) {
	for i := range drafts {
		size += drafts[i].size()
	}
	return size
}

func draftOf(a atom, denies bool) draft {
	d := draft{heads: a.who.heads, level: a.level, denies: denies}
	for cell, value := range append(a.what[:], a.who.user, a.who.group, a.who.position) {
		if value != 0 {
			d.values[cell] = []int32{value}
		}
	}
	return d
}

// finish turns a plan into rules.
func (w *world) finish(p plan) []draft {
	drafts := w.withExceptions(p)
	for level := range levels {
		for i, loose := range []matrix{p.grants.loose[level], p.denials.loose[level]} {
			for _, b := range bicliquesOf(loose) {
				d := draft{level: level, denies: i == 1}
				d.values[userCell], d.values[documentCell] = fromOne(b[0]), fromOne(b[1])
				drafts = append(drafts, d)
			}
		}
	}
	for { // the cell that saves most goes first, since joining by one can part what another would join
		best := drafts
		for cell := range allCells {
			if joined := joinedBy(cell, drafts); sizeOf(joined) < sizeOf(best) {
				best = joined
			}
		}
		if len(best) == len(drafts) {
			return drafts
		}
		drafts = best
	}
}

func fromOne(places *roaring.Bitmap) (values []int32) {
	for place := range roaring.Values(places) {
		values = append(values, int32(place)+1)
	}
	return values
}

// joinedBy makes one rule of those that differ only in that cell.
func joinedBy(cell int, drafts []draft) (joined []draft) {
	places := map[string]int{}
	for _, d := range drafts {
		rest := d
		rest.values[cell] = nil
		if d.values[cell] == nil {
			joined = append(joined, d)
			continue
		}
		key := fmt.Sprint(rest)
		if i, seen := places[key]; seen {
			joined[i].values[cell] = append(slices.Clip(joined[i].values[cell]), d.values[cell]...)
		} else {
			places[key], joined = len(joined), append(joined, d)
		}
	}
	for i := range joined {
		if values := joined[i].values[cell]; len(values) > 1 {
			joined[i].values[cell] = slices.Compact(slices.Sorted(slices.Values(values)))
		}
	}
	return joined
}

// withExceptions returns the plan's atoms. A denial that only keeps one grant from some people, who need nothing of
// that grant, becomes its `except`.
func (w *world) withExceptions(p plan) (drafts []draft) {
	byUser := make([][]int, len(w.users))
	for i, a := range p.grants.atoms {
		drafts = append(drafts, draftOf(a, false))
		for _, n := range w.people[a.who] {
			byUser[n] = append(byUser[n], i)
		}
	}
	for _, denial := range p.denials.atoms {
		if i, found := w.onlyGrantUnder(denial, p.grants.atoms, byUser); found && drafts[i].except == (who{}) {
			drafts[i].except = denial.who
		} else {
			drafts = append(drafts, draftOf(denial, true))
		}
	}
	return drafts
}

func (w *world) onlyGrantUnder(denial atom, grants []atom, byUser [][]int) (only int, found bool) {
	if denial.who.heads || denial.who == (who{}) {
		return 0, false
	}
	for _, n := range w.people[denial.who] {
		denied := w.justBelow(n, denial.level, w.cardsOf(denial.what, true).Bitmap)
		if w.users[n].isArchivist && !denied.IsEmpty() {
			return 0, false
		}
		for _, i := range byUser[n] {
			if grants[i].level >= denial.level && denied.Intersects(w.cardsOf(grants[i].what, false).Bitmap) {
				if found && i != only {
					return 0, false
				}
				only, found = i, true
			}
		}
	}
	return only, found && !slices.ContainsFunc(w.people[denial.who], func(n int32) bool {
		if !slices.Contains(byUser[n], only) {
			return false
		}
		cards, u := w.cardsOf(grants[only].what, false).Bitmap, &w.users[n]
		return u.atLeast[0].AndCardinality(cards) > u.atLeastAbove(grants[only].level, cards)
	})
}

// atLeastAbove counts those of the cards that the user is to have at a higher level, and so has by another grant.
func (u *user) atLeastAbove(level int, cards *roaring.Bitmap) uint64 {
	if level+1 == levels {
		return 0
	}
	return u.atLeast[level+1].AndCardinality(cards)
}
