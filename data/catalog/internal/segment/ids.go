package segment

import (
	"slices"
	"strings"

	"dopusk/data/access"
)

type kind struct{ label, typeID, section, class string }

func (k kind) ids() [4]access.ID {
	return [...]access.ID{{Kind: "label", ID: k.label}, {Kind: "type", ID: k.typeID}, {Kind: "section", ID: k.section}, {Kind: "class", ID: k.class}}
}

// A dictionary numbers values.
type dictionary[T comparable] struct {
	numbers map[T]uint32
	values  []T
}

func (d *dictionary[T]) number(value T) uint32 {
	number, known := d.numbers[value]
	if !known {
		number = uint32(len(d.values))
		d.numbers[value], d.values = number, append(d.values, value)
	}
	return number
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
