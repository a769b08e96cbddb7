package segment

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A Tally is how many cards have an id.
type Tally struct {
	ID    string
	Cards int
}

// Products are a model's products by number, in order of id.
type Products struct {
	ids     []string
	numbers map[string]uint32
	wholes  [][]uint32
}

// ProductsOf numbers them when first asked to.
func ProductsOf(model *access.Model) func() *Products {
	return sync.OnceValue(func() *Products {
		t := &Products{ids: slices.Sorted(maps.Keys(model.Products)), numbers: map[string]uint32{}}
		for number, id := range t.ids {
			t.numbers[id] = uint32(number)
		}
		t.wholes = make([][]uint32, len(t.ids))
		for number, id := range t.ids {
			for _, whole := range model.Wholes(id) {
				t.wholes[number] = append(t.wholes[number], t.numbers[whole])
			}
		}
		return t
	})
}

// A Counter goes up the tree from the products of cards, once for each run of cards with the same ones:
// the documents of one base lie together.
type Counter struct {
	*Products
	counts map[access.ID]int
	steps  []step
	run    uint32
}

type step struct {
	cards uint32
	last  uint32 // the last run to be counted, which another of its products may lead to again
}

const never = ^uint32(0)

// NewCounter counts for no hidden product, and for no whole by way of one.
func (t *Products) NewCounter(hidden []string) *Counter {
	c := &Counter{Products: t, counts: map[access.ID]int{}, steps: make([]step, len(t.ids))}
	for _, id := range hidden {
		if product, known := t.numbers[id]; known {
			c.steps[product].last = never
		}
	}
	return c
}

// Add goes over the cards once, which is cheaper than an intersection for each of thousands of products.
func (c *Counter) Add(s *Segment, cards bitset.Set) {
	ofKind, inTree := make([]int, len(s.kinds.values)), make([]uint32, len(s.productIDs.values)) // plus one, once known
	var list, size uint32
	endRun := func() {
		c.run++
		for _, product := range s.list(list) {
			if inTree[product] == 0 {
				inTree[product] = c.numbers[s.productIDs.values[product]] + 1 // a snapshot refuses a model that lacks it
			}
			c.up(inTree[product]-1, size)
		}
	}
	for n := range cards.From(0) {
		ids := s.of[n]
		if ofKind[ids.kind]++; ids.list != list {
			endRun()
			list, size = ids.list, 0
		}
		size++
	}
	endRun()
	for i, k := range s.kinds.values {
		if ofKind[i] > 0 {
			for _, id := range k.ids() {
				c.counts[id] += ofKind[i]
			}
		}
	}
}

func (c *Counter) up(product, cards uint32) {
	if s := &c.steps[product]; s.last < c.run {
		s.cards, s.last = s.cards+cards, c.run
		for _, whole := range c.wholes[product] {
			c.up(whole, cards)
		}
	}
}

// Tallies returns the counts by kind: the largest first, and then by id.
func (c *Counter) Tallies() map[string][]Tally {
	tallies := map[string][]Tally{}
	for id, cards := range c.counts {
		tallies[id.Kind] = append(tallies[id.Kind], Tally{id.ID, cards})
	}
	for _, list := range tallies {
		slices.SortFunc(list, func(a, b Tally) int { return cmp.Or(b.Cards-a.Cards, cmp.Compare(a.ID, b.ID)) })
	}
	tallies["product"] = c.productTallies()
	return tallies
}

func (c *Counter) productTallies() []Tally {
	order := make([]uint64, 0, len(c.steps)) // numbers sort several times faster than tallies
	for product, s := range c.steps {
		if s.cards > 0 {
			order = append(order, uint64(^s.cards)<<32|uint64(product))
		}
	}
	slices.Sort(order)
	tallies := make([]Tally, len(order))
	for i, key := range order {
		tallies[i] = Tally{c.ids[uint32(key)], int(c.steps[uint32(key)].cards)}
	}
	return tallies
}
