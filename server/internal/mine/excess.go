package mine

import "github.com/RoaringBitmap/roaring/v2"

// justBelow returns those of the cards on which the user is to have every level below this one, and not this one.
// Only a denial of this very level brings a grant down to that.
func (w *world) justBelow(n int32, level int, cards *roaring.Bitmap) *roaring.Bitmap {
	u := &w.users[n]
	if level > 0 {
		return roaring.And(cards, u.exactly[level-1])
	}
	none := roaring.And(cards, w.cleared[u.clearance])
	none.AndNot(u.atLeast[0])
	return none
}

// harmless returns, for each level, the cells where a grant of it would give nothing too much beside the denials.
func (w *world) harmless(denials cover) (all [levels]matrix) {
	for level := range levels {
		all[level] = w.newMatrix()
		for n, u := range w.users {
			all[level][n] = u.atLeast[level].Clone()
		}
	}
	w.addHarmless(all, denials)
	return all
}

func (w *world) addHarmless(all [levels]matrix, denials cover) {
	add := func(n int32, from int, capped *roaring.Bitmap) {
		for _, harmless := range all[from:] {
			harmless[n].Or(capped)
		}
	}
	for _, a := range denials.atoms {
		for _, n := range w.people[a.who] {
			add(n, a.level, w.justBelow(n, a.level, w.cardsOf(a.what, true).Bitmap))
		}
	}
	for level, loose := range denials.loose {
		for n, cards := range loose {
			if cards != nil {
				add(int32(n), level, cards)
			}
		}
	}
}

// excess returns the cells where the grants and the archivists' role give too much, by the level of the denial that each needs.
func (w *world) excess(grants cover) (all [levels]matrix) {
	for level := range levels {
		all[level] = w.newMatrix()
		for n, u := range w.users {
			if u.isArchivist {
				all[level].add(int32(n), w.justBelow(int32(n), level, w.cleared[u.clearance]))
			}
		}
		for _, a := range grants.atoms {
			for _, n := range w.people[a.who] {
				if level <= a.level {
					all[level].add(n, w.justBelow(n, level, w.cardsOf(a.what, false).Bitmap))
				}
			}
		}
	}
	return all
}
