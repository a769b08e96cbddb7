package cells

import "slices"

// A Universe is what is known of every card that could be registered.
// Nothing follows from a designation to a type, or from a type to a class, because each may be corrected by hand.
type Universe struct {
	Labels     []string
	ProductsOf func(designation string) []string // those that a document is in, whatever its card says
}

// Cards is a set of cards that could be registered: those in a box, less those that have some ids.
type Cards struct {
	universe *Universe
	box      *Box
	excluded []exclusion
}

// An exclusion is sorted ids that no card of the set has in one cell.
type exclusion struct {
	cell int
	ids  []string
}

// Cards returns all that match the cells. A product stands only for itself here, so add its parts first.
func (u *Universe) Cards(what What) Cards {
	if what.Label == nil {
		what.Label = u.Labels
	}
	if what.Status == nil {
		what.Status = Statuses
	}
	return Cards{universe: u, box: what.Box()}
}

// Covers reports whether every card of the set is in the box.
func (b *Box) Covers(c Cards) bool { return c.Minus(b) == nil }

// Minus returns the cards that are not in the box, as sets that may overlap. None of them is empty.
func (c Cards) Minus(b *Box) (rest []Cards) {
	keep := func(part Cards) {
		if part.Overlaps(&Box{}) {
			rest = append(rest, part)
		}
	}
	if !c.Overlaps(b) {
		keep(c)
		return rest
	}
	for cell, ids := range b {
		if ids != nil {
			keep(Cards{c.universe, c.box, append(slices.Clip(c.excluded), exclusion{cell, ids})})
		}
	}
	return rest
}

// Overlaps reports whether some card of the set is in the box.
func (c Cards) Overlaps(b *Box) bool {
	for cell, own := range c.box {
		if cell == productCell { // a card can be in one product of each list, so the lists need share none
			if !c.allowsOneOf(cell, own, nil) || !c.allowsOneOf(cell, b[cell], nil) {
				return false
			}
		} else if !c.allowsOneOf(cell, own, b[cell]) {
			return false
		}
	}
	return true
}

// allowsOneOf reports whether an id is in both lists and is not excluded. Nil stands for ids without end.
func (c Cards) allowsOneOf(cell int, a, b []string) bool {
	if a == nil {
		a, b = b, a
	}
	return a == nil || slices.ContainsFunc(a, func(id string) bool {
		return (b == nil || inSorted(b, id)) && !c.excludes(cell, id)
	})
}

func (c Cards) excludes(cell int, id string) bool {
	return slices.ContainsFunc(c.excluded, func(e exclusion) bool {
		if cell == documentCell && e.cell == productCell {
			return slices.ContainsFunc(c.universe.ProductsOf(id), func(product string) bool { return inSorted(e.ids, product) })
		}
		return e.cell == cell && inSorted(e.ids, id)
	})
}

func inSorted(ids []string, id string) bool {
	_, found := slices.BinarySearch(ids, id)
	return found
}
