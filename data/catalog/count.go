package catalog

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"dopusk/data/access"
)

// A Tally is how many cards have an id.
type Tally struct {
	ID    string
	Cards int
}

// Count tells how many of the cards have each label, type, section, class and product: by kind, the largest
// count first, and then by id. A card counts for its products and their wholes, but for no hidden product,
// and for no whole by way of one.
func (s Set) Count(hidden []string) map[string][]Tally {
	tree := s.snapshot.tree()
	walk := climb{tree, make([]step, len(tree.ids)), 0}
	for _, id := range hidden {
		if product, known := slices.BinarySearch(tree.ids, id); known {
			walk.steps[product].last = never
		}
	}
	counts := map[access.ID]int{}
	for i, segment := range s.snapshot.segments() {
		walk.count(segment, s.cards[i], counts)
	}
	tallies := map[string][]Tally{"product": walk.tallies()}
	for id, cards := range counts {
		tallies[id.Kind] = append(tallies[id.Kind], Tally{id.ID, cards})
	}
	for kind, list := range tallies {
		if kind != "product" {
			slices.SortFunc(list, func(a, b Tally) int { return cmp.Or(b.Cards-a.Cards, cmp.Compare(a.ID, b.ID)) })
		}
	}
	return tallies
}

// A productTree is a model's products by number, in order of id.
type productTree struct {
	ids     []string
	numbers map[string]uint32
	wholes  [][]uint32
}

func lazyTree(model *access.Model) func() *productTree {
	return sync.OnceValue(func() *productTree {
		t := &productTree{ids: slices.Sorted(maps.Keys(model.Products)), numbers: map[string]uint32{}}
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

// A climb goes up the tree from the products of cards, once for each run of cards with the same ones:
// the documents of one base lie together.
type climb struct {
	*productTree
	steps []step
	run   uint32
}

type step struct {
	cards uint32
	last  uint32 // the last run to be counted, which another of its products may lead to again
}

const never = ^uint32(0)

// count goes over the cards once, which is cheaper than an intersection for each of thousands of products.
func (c *climb) count(s *segment, cards marks, counts map[access.ID]int) {
	ofKind, inTree := make([]int, len(s.kinds.values)), make([]uint32, len(s.productIDs.values)) // plus one, once known
	var products []uint32
	var size uint32
	endRun := func() {
		c.run++
		for _, product := range products {
			if inTree[product] == 0 {
				inTree[product] = c.numbers[s.productIDs.values[product]] + 1 // a snapshot refuses a model that lacks it
			}
			c.up(inTree[product]-1, size)
		}
	}
	for n := range cards.from(0) {
		ofKind[s.kindOf[n]]++
		if own := s.productsOf(n); !slices.Equal(own, products) {
			endRun()
			products, size = own, 0
		}
		size++
	}
	endRun()
	for i, k := range s.kinds.values {
		if ofKind[i] > 0 {
			for _, id := range k.ids() {
				counts[id] += ofKind[i]
			}
		}
	}
}

func (c *climb) up(product, cards uint32) {
	if s := &c.steps[product]; s.last < c.run {
		s.cards, s.last = s.cards+cards, c.run
		for _, whole := range c.wholes[product] {
			c.up(whole, cards)
		}
	}
}

func (c *climb) tallies() []Tally {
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
