package catalog

import (
	"slices"
	"strings"

	"dopusk/data/access"
)

// A roll is a generation's designations, with the ids that people gave to each card. No rule bears
// on it, so it is read once, and every model classifies the cards from it.
type roll struct {
	names *names
	ids
	kindByBytes map[string]uint32 // as records spell them
}

// newRoll makes room for about so many cards.
func newRoll(cards int) *roll {
	return &roll{newNames(cards), newIDs(cards), map[string]uint32{}}
}

// add takes the next card in order of designation. It allocates only for an id that it has not met.
func (r *roll) add(designation []byte, head rawHead) {
	r.names.text.Write(designation)
	r.names.endName()

	number, known := r.kindByBytes[string(head.kind)]
	if !known {
		ids := reader(head.kind)
		number = r.kinds.number(kind{ids.text(), ids.text(), ids.text(), ids.text()})
		r.kindByBytes[string(head.kind)] = number
	}
	r.kindOf = append(r.kindOf, number)

	for products := head.products; len(products) > 0; {
		id := products.text()
		if number, known = r.productIDs.numbers[string(id)]; !known {
			number = r.productIDs.number(string(id))
		}
		r.products = append(r.products, number)
	}
	r.endProducts()
}

// countGiven tells how many cards were given each id, leaving out those that have been replaced.
func (r *roll) countGiven(replaced []entry) map[access.ID]int {
	ofKind, ofProduct := make([]int, len(r.kinds.values)), make([]int, len(r.productIDs.values))
	count := func(n uint32, step int) {
		ofKind[r.kindOf[n]] += step
		for _, product := range r.productsOf(n) {
			ofProduct[product] += step
		}
	}
	for n := range r.kindOf {
		count(uint32(n), 1)
	}
	for _, e := range replaced {
		if n, found := r.names.find(string(e.key)); found {
			count(n, -1)
		}
	}
	given := map[access.ID]int{}
	for number, cards := range ofKind {
		for _, id := range r.kinds.values[number].ids() {
			if id.ID != "" && cards > 0 {
				given[id] += cards
			}
		}
	}
	for number, cards := range ofProduct {
		if cards > 0 {
			given[access.ID{Kind: "product", ID: r.productIDs.values[number]}] = cards
		}
	}
	return given
}

// ids has the label, type, section, class and products of each card in a run.
type ids struct {
	kinds  dictionary[kind]
	kindOf []uint32

	productIDs  dictionary[string]
	products    []uint32 // a card's are in order of id
	productEnds []uint32
}

func newIDs(cards int) ids {
	return ids{
		kinds: dictionary[kind]{numbers: map[kind]uint32{}}, kindOf: make([]uint32, 0, cards),
		productIDs: dictionary[string]{numbers: map[string]uint32{}}, products: make([]uint32, 0, cards+cards/2), productEnds: make([]uint32, 1, cards+1),
	}
}

func (x *ids) productsOf(n uint32) []uint32 { return x.products[x.productEnds[n]:x.productEnds[n+1]] }

// endProducts gives the products that were appended since its last call to the next card, each once.
func (x *ids) endProducts() {
	start := x.productEnds[len(x.productEnds)-1]
	if own := x.products[start:]; len(own) > 1 {
		slices.SortFunc(own, func(a, b uint32) int { return strings.Compare(x.productIDs.values[a], x.productIDs.values[b]) })
		x.products = x.products[:int(start)+len(slices.Compact(own))]
	}
	x.productEnds = append(x.productEnds, uint32(len(x.products)))
}
