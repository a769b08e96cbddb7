package mine

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
)

// A matrix has some cards for each user. A nil row has none.
type matrix []*roaring.Bitmap

func (w *world) newMatrix() matrix { return make(matrix, len(w.users)) }

func (m matrix) add(user int32, cards *roaring.Bitmap) {
	if cards.IsEmpty() {
		return
	} else if m[user] == nil {
		m[user] = roaring.New()
	}
	m[user].Or(cards)
}

// A cover is grants, or denials.
type cover struct {
	atoms []atom
	loose [levels]matrix // the single cards of single users, which no atom is worth having for; may be nil
}

// A hunt covers the cells of one level, by the grants or the denials that are safe there.
type hunt struct {
	*world
	level    int
	denies   bool
	harmless matrix // the cards on which a grant would give nothing too much; nil for denials

	wanted, left matrix
	safe         map[atom]bool
	counts       []int32           // for each user, one more than what is left of the cards at hand; 0 if not yet counted
	barren       map[[2]int32]bool // a user and a kind of card for which no rule but one on a document pays
}

func (w *world) newHunt(level int, denies bool, harmless matrix) *hunt {
	return &hunt{world: w, level: level, denies: denies, harmless: harmless, safe: map[atom]bool{}, counts: make([]int32, len(w.users))}
}

func (h *hunt) isSafe(a atom, cards *cardSet) bool {
	safe, known := h.safe[a]
	if known {
		return safe
	}
	safe = !slices.ContainsFunc(h.people[a.who], func(n int32) bool {
		if h.denies {
			return h.users[n].atLeast[h.level].Intersects(cards.Bitmap)
		}
		return h.harmless[n].AndCardinality(cards.Bitmap) < cards.cleared[h.users[n].clearance]
	})
	if a.what[documentCell] == 0 { // those of documents are too many, and quick
		h.safe[a] = safe
	}
	return safe
}

// run gives up once the size passes the budget.
func (h *hunt) run(ctx context.Context, wanted matrix, budget int) (atoms []atom, loose matrix, size int) {
	h.wanted, h.left, h.barren, loose = wanted, h.newMatrix(), map[[2]int32]bool{}, h.newMatrix()
	for n, cards := range wanted {
		if cards != nil {
			h.left.add(int32(n), cards)
		}
	}
	for n, left := range h.left {
		for left != nil && !left.IsEmpty() && size <= budget && ctx.Err() == nil {
			card := left.Minimum()
			best, found := h.bestFor(int32(n), card)
			if !found {
				if size++; loose[n] == nil {
					size, loose[n] = size+1, roaring.New()
				}
				left.Remove(card)
				loose[n].Add(card)
				continue
			}
			atoms, size = append(atoms, best), size+best.size()
			cards := h.cardsOf(best.what, h.denies)
			for _, other := range h.people[best.who] {
				for _, row := range []*roaring.Bitmap{h.left[other], loose[other]} {
					if row != nil {
						row.AndNot(cards.Bitmap)
					}
				}
			}
		}
	}
	return atoms, loose, size
}

// A bid is an atom with what it would do.
type bid struct {
	atom
	gain, holds, area int // of the cells: those that are left, those that are wanted at all, and all that it spans
}

// against is positive if the bid gains more for its size.
func (b bid) against(other bid) int { return b.gain*(2*other.size()+1) - other.gain*(2*b.size()+1) }

// bestFor looks among all the atoms that hold one cell.
func (h *hunt) bestFor(n int32, card uint32) (_ atom, found bool) {
	var best bid
	whats, key := []what{documentWhat(card)}, [2]int32{n, h.kindOf[card]}
	if !h.barren[key] {
		whats = append(whats, h.kinds[key[1]].whats()...)
	}
	h.barren[key] = true
	for _, of := range whats {
		cards, isDocument := h.cardsOf(of, h.denies), of[documentCell] != 0
		if !h.isSafe(atom{who{user: n + 1}, of, h.level}, cards) {
			continue
		}
		clear(h.counts)
		for _, whom := range h.users[n].whos {
			b := bid{atom: atom{whom, of, h.level}, area: len(h.people[whom]) * int(cards.GetCardinality())}
			if safe, known := h.safe[b.atom]; known && !safe || !h.denies && !h.isSafe(b.atom, cards) {
				continue
			}
			most := 0
			b.gain, most = h.leftIn(whom, cards)
			if b.gain < b.size() || isDocument && b.gain == b.size() || !isDocument && most < 2 { // a list would be as short
				continue
			}
			if found && b.against(best) < 0 || !h.isSafe(b.atom, cards) {
				h.barren[key] = h.barren[key] && (isDocument || !found)
				continue
			}
			if !h.denies {
				b.holds = h.wantedIn(whom, cards)
			}
			if h.barren[key] = h.barren[key] && isDocument; !found || cmp.Or(b.against(best), b.holds-best.holds, best.area-b.area) > 0 {
				best, found = b, true
			}
		}
	}
	return best.atom, found
}

// leftIn also tells the most cards that one user has left there.
func (h *hunt) leftIn(whom who, cards *cardSet) (all, most int) {
	for _, n := range h.people[whom] {
		if h.left[n] == nil {
			continue
		}
		if h.counts[n] == 0 {
			h.counts[n] = 1 + int32(h.left[n].AndCardinality(cards.Bitmap))
		}
		all, most = all+int(h.counts[n]-1), max(most, int(h.counts[n]-1))
	}
	return all, most
}

func (h *hunt) wantedIn(whom who, cards *cardSet) (all int) {
	for _, n := range h.people[whom] {
		if h.wanted[n] != nil {
			all += int(h.wanted[n].AndCardinality(cards.Bitmap))
		}
	}
	return all
}

const unlimited = 1 << 62

// coverEach hunts on all levels at once.
func (w *world) coverEach(ctx context.Context, wanted [levels]matrix, newHunt func(level int) *hunt) (c cover) {
	var atoms [levels][]atom
	var hunts sync.WaitGroup
	for level := range levels {
		hunts.Go(func() { atoms[level], c.loose[level], _ = newHunt(level).run(ctx, wanted[level], unlimited) })
	}
	hunts.Wait()
	c.atoms = slices.Concat(atoms[:]...)
	return c
}

func (w *world) coverGrants(ctx context.Context, harmless [levels]matrix) cover {
	var wanted [levels]matrix
	for level := range levels {
		wanted[level] = w.newMatrix()
		for n, u := range w.users {
			if !u.isArchivist { // the role gives all, and only denials are needed
				wanted[level][n] = u.exactly[level]
			}
		}
	}
	return w.pruned(w.coverEach(ctx, wanted, func(level int) *hunt { return w.newHunt(level, false, harmless[level]) }), wanted, false)
}

func (w *world) coverDenials(ctx context.Context, excess [levels]matrix) cover {
	return w.pruned(w.coverEach(ctx, excess, func(level int) *hunt { return w.newHunt(level, true, nil) }), excess, true)
}

// pruned drops what the rest make needless, the smallest first. A grant also serves the levels below its own, where a
// denial brings it down.
func (w *world) pruned(c cover, wanted [levels]matrix, denies bool) cover {
	sets, byUser, order := make([]*cardSet, len(c.atoms)), make([][]int, len(w.users)), make([]int, len(c.atoms))
	for i, a := range c.atoms {
		sets[i], order[i] = w.cardsOf(a.what, denies), i
		for _, n := range w.people[a.who] {
			byUser[n] = append(byUser[n], i)
		}
	}
	area := func(i int) int { return len(w.people[c.atoms[i].who]) * int(sets[i].GetCardinality()) }
	slices.SortStableFunc(order, func(a, b int) int { return area(a) - area(b) })
	serves := func(i, level int) bool { return level == c.atoms[i].level || !denies && level < c.atoms[i].level }
	isDropped := make([]bool, len(c.atoms))
	removeCovered := func(cards *roaring.Bitmap, n int32, level int) (isEmpty bool) {
		for _, i := range byUser[n] {
			if !isDropped[i] && serves(i, level) && !cards.IsEmpty() {
				cards.AndNot(sets[i].Bitmap)
			}
		}
		return cards.IsEmpty()
	}
	for level, loose := range c.loose {
		for n, cards := range loose {
			if cards != nil && removeCovered(cards, int32(n), level) {
				loose[n] = nil
			}
		}
	}
	for _, i := range order {
		isDropped[i] = true
		isDropped[i] = !slices.ContainsFunc(w.people[c.atoms[i].who], func(n int32) bool {
			for level := range levels {
				if serves(i, level) && wanted[level][n] != nil && !removeCovered(roaring.And(wanted[level][n], sets[i].Bitmap), n, level) {
					return true
				}
			}
			return false
		})
	}
	var kept []atom
	for i, a := range c.atoms {
		if !isDropped[i] {
			kept = append(kept, a)
		}
	}
	c.atoms = kept
	return c
}
