package segment

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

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

	last atomic.Pointer[renumbering] // for the first segment of the last count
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

// A renumbering has the number here of each of a segment's products.
type renumbering struct {
	edition uint64
	numbers []uint32
}

func (t *Products) numbersOf(s *Segment, keep bool) []uint32 {
	if last := t.last.Load(); last != nil && last.edition == s.edition {
		return last.numbers
	}
	numbers := make([]uint32, len(s.productIDs.values))
	for i, id := range s.productIDs.values {
		numbers[i] = t.numbers[id] // one that the model lacks is only on replaced cards
	}
	if keep {
		t.last.Store(&renumbering{s.edition, numbers})
	}
	return numbers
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
	ofKind, numbers := make([]int, len(s.kinds.values)), c.numbersOf(s, c.run == 0)
	var list, size uint32
	endRun := func() {
		c.run++
		for _, product := range s.list(list) {
			c.up(numbers[product], size)
		}
	}
	s.eachIDs(cards, func(some []cardIDs) {
		for _, ids := range some {
			if ofKind[ids.kind]++; ids.list != list {
				endRun()
				list, size = ids.list, 0
			}
			size++
		}
	})
	endRun()
	for i, k := range s.kinds.values {
		if ofKind[i] > 0 {
			for _, id := range k.ids() {
				c.counts[id] += ofKind[i]
			}
		}
	}
}

// eachIDs fetches many cards' ids in a loop that decides nothing by them, so that the processor waits for all at once.
func (s *Segment) eachIDs(cards bitset.Set, visit func([]cardIDs)) {
	var numbers [256]uint32
	var fetched [len(numbers)]cardIDs
	count := 0
	flush := func() {
		for i, n := range numbers[:count] {
			fetched[i] = s.of[n]
		}
		visit(fetched[:count])
		count = 0
	}
	for n := range cards.From(0) {
		numbers[count] = n
		if count++; count == len(numbers) {
			flush()
		}
	}
	flush()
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

// productTallies sorts by one byte of the counts at a time, which keeps the order of ids, and takes a pass or two.
func (c *Counter) productTallies() []Tally {
	order, most := make([]uint32, 0, len(c.steps)), uint32(0)
	for product, s := range c.steps {
		if s.cards > 0 {
			order, most = append(order, uint32(product)), max(most, s.cards)
		}
	}
	sorted := make([]uint32, len(order))
	for shift := 0; shift < 32 && most>>shift > 0; shift += 8 {
		var starts [257]int
		digit := func(product uint32) int { return int(^uint8(c.steps[product].cards >> shift)) }
		for _, product := range order {
			starts[digit(product)+1]++
		}
		for i := range 256 {
			starts[i+1] += starts[i]
		}
		for _, product := range order {
			sorted[starts[digit(product)]] = product
			starts[digit(product)]++
		}
		order, sorted = sorted, order
	}
	tallies := make([]Tally, len(order))
	for i, product := range order {
		tallies[i] = Tally{c.ids[product], int(c.steps[product].cards)}
	}
	return tallies
}
