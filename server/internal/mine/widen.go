package mine

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
)

// A piece is a grant that a wider one could replace.
type piece struct {
	atom
	worth    int
	replaced bool
}

// maxPieces bounds a round's work on a table that attributes explain little of.
const maxPieces = 10_000

// widen looks for grants that would give too much, but that replace so many of the plan's that the denials pay.
// It returns the plan's denials with those.
func (w *world) widen(ctx context.Context, p plan, payoff float64) (denials cover, found bool) {
	inside := w.widerAtoms(piecesOf(p.grants))
	worthOf := func(a atom) (worth int) {
		for _, one := range inside[a] {
			if !one.replaced {
				worth += one.worth
			}
		}
		return worth
	}
	budgetOf := func(a atom) int { return int(float64(worthOf(a))/payoff) - a.size() }
	maps.DeleteFunc(inside, func(a atom, _ []*piece) bool { return budgetOf(a) < 1 })

	// A grant replaces only those of its own level, so the levels are searched side by side.
	var repairs [levels][]cover
	var searches sync.WaitGroup
	for level := range levels {
		searches.Go(func() {
			harmless := w.harmless(p.denials)
			var hunts [levels]*hunt
			for below := range level + 1 {
				hunts[below] = w.newHunt(below, true, nil)
			}
			for _, a := range w.leastHarmfulFirst(ctx, level, maps.Keys(inside), harmless[level]) {
				if repair, pays := w.repair(ctx, a, harmless[level], hunts, budgetOf(a)); pays {
					for _, one := range inside[a] {
						one.replaced = true
					}
					repairs[level] = append(repairs[level], repair)
					w.addHarmless(harmless, repair)
				}
			}
		})
	}
	searches.Wait()
	for level := range levels {
		denials.loose[level] = w.newMatrix()
	}
	denials.join(p.denials)
	for _, repair := range slices.Concat(repairs[:]...) {
		denials.join(repair)
		found = true
	}
	return denials, found
}

// maxTried is how many wider grants of one level a round tries to repair.
const maxTried = 1500

func (w *world) leastHarmfulFirst(ctx context.Context, level int, atoms iter.Seq[atom], harmless matrix) []atom {
	shares := map[atom]float64{}
	for a := range atoms {
		if a.level != level || w.hopeless[level][a] || ctx.Err() != nil {
			continue
		}
		if shares[a] = w.harmfulShare(a, harmless); shares[a] > maxHarmfulShare {
			w.hopeless[level][a] = true
			delete(shares, a)
		}
	}
	sorted := slices.SortedFunc(maps.Keys(shares), func(a, b atom) int {
		return cmp.Or(cmp.Compare(shares[a], shares[b]), a.size()-b.size(), a.compare(b))
	})
	return sorted[:min(len(sorted), maxTried)]
}

func (c *cover) join(other cover) {
	c.atoms = append(c.atoms, other.atoms...)
	for level, loose := range other.loose {
		for n, cards := range loose {
			if cards != nil {
				c.loose[level].add(int32(n), cards)
			}
		}
	}
}

// piecesOf takes a sample of the single cards if they are too many.
func piecesOf(grants cover) (pieces []*piece) {
	for _, a := range grants.atoms {
		pieces = append(pieces, &piece{atom: a, worth: a.size()})
	}
	var singles, seen int
	for _, cards := range slices.Concat(grants.loose[:]...) {
		if cards != nil {
			singles += int(cards.GetCardinality())
		}
	}
	stride := 1 + singles/maxPieces
	for level, loose := range grants.loose {
		for n, cards := range loose {
			if cards == nil {
				continue
			}
			for card := range roaring.Values(cards) {
				if seen++; seen%stride == 0 {
					pieces = append(pieces, &piece{atom: atom{who{user: int32(n) + 1}, documentWhat(card), level}, worth: stride})
				}
			}
		}
	}
	return pieces
}

// widerAtoms returns every atom that holds a piece whole, with all those that it holds.
func (w *world) widerAtoms(pieces []*piece) map[atom][]*piece {
	inside, whos, whats := map[atom][]*piece{}, map[who][]who{}, map[what][]what{}
	for _, one := range pieces {
		if people := w.people[one.who]; whos[one.who] == nil {
			whos[one.who] = slices.DeleteFunc(slices.Clone(w.users[people[0]].whos), func(wider who) bool {
				return slices.ContainsFunc(people, func(n int32) bool { return !slices.Contains(w.users[n].whos, wider) })
			})
		}
		if cards := w.cardsOf(one.what, false); whats[one.what] == nil {
			whats[one.what] = slices.DeleteFunc(slices.Clone(w.kinds[w.kindOf[cards.Minimum()]].whats()), func(wider what) bool {
				return cards.AndCardinality(w.cardsOf(wider, false).Bitmap) < cards.GetCardinality()
			})
			if one.what[documentCell] != 0 {
				whats[one.what] = append(whats[one.what], one.what)
			}
		}
		for _, whom := range whos[one.who] {
			for _, of := range whats[one.what] {
				wider := atom{whom, of, one.level}
				inside[wider] = append(inside[wider], one)
			}
		}
	}
	return inside
}

// maxHarmfulShare keeps out a rule that is more exception than rule.
const maxHarmfulShare = 0.35

// harmfulShare is the part of the grant's cells where it would give too much. It stops counting once that is too many.
func (w *world) harmfulShare(a atom, harmless matrix) float64 {
	cards := w.cardsOf(a.what, false)
	var all, harmful uint64
	for _, n := range w.people[a.who] {
		all += cards.cleared[w.users[n].clearance]
	}
	for _, n := range w.people[a.who] {
		if harmful += cards.cleared[w.users[n].clearance] - harmless[n].AndCardinality(cards.Bitmap); float64(harmful) > maxHarmfulShare*float64(all) {
			break
		}
	}
	return float64(harmful) / float64(all)
}

// repair finds the denials that make a grant harmless, if their size is within the budget.
func (w *world) repair(ctx context.Context, a atom, harmless matrix, hunts [levels]*hunt, budget int) (denials cover, pays bool) {
	if budget < 1 {
		return denials, false
	}
	cards, harmful := w.cardsOf(a.what, false), w.newMatrix()
	for _, n := range w.people[a.who] {
		if harmless[n].AndCardinality(cards.Bitmap) < cards.cleared[w.users[n].clearance] {
			harmful[n] = roaring.AndNot(cards.Bitmap, harmless[n])
		}
	}
	for level := 0; level <= a.level && budget >= 0; level++ {
		excess := w.newMatrix()
		for _, n := range w.people[a.who] {
			if harmful[n] != nil {
				excess.add(n, w.justBelow(n, level, harmful[n]))
			}
		}
		atoms, loose, size := hunts[level].run(ctx, excess, budget)
		denials.atoms, denials.loose[level], budget = append(denials.atoms, atoms...), loose, budget-size
	}
	return denials, budget >= 0
}
