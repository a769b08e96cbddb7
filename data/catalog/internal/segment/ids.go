package segment

import (
	"slices"
	"strings"

	"dopusk/data/access"
)

type kind struct{ label, typeID, section, class, status string }

const idsInKind = 5

func (k kind) ids() [idsInKind]access.ID {
	return [...]access.ID{
		{Kind: "label", ID: k.label}, {Kind: "type", ID: k.typeID}, {Kind: "section", ID: k.section}, {Kind: "class", ID: k.class}, {Kind: "status", ID: k.status},
	}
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

// ids has the label, type, section, class, status and products of each card in a segment.
type ids struct {
	kinds      dictionary[kind]
	productIDs dictionary[string]

	of    []cardIDs
	lists []uint32          // of products: each list's length, and then its products in order of id
	alone map[uint32]uint32 // where the list of just one product starts
}

// cardIDs take one read of memory, and most cards share the few lists that the processor has at hand.
type cardIDs struct{ kind, list uint32 }

func newIDs(cards int) ids {
	return ids{
		kinds: dictionary[kind]{numbers: map[kind]uint32{}}, productIDs: dictionary[string]{numbers: map[string]uint32{}},
		of: make([]cardIDs, 0, cards), lists: []uint32{0}, alone: map[uint32]uint32{},
	}
}

func (x *ids) list(start uint32) []uint32 { return x.lists[start+1:][:x.lists[start]] }

func (x *ids) productsOf(card uint32) []uint32 { return x.list(x.of[card].list) }

// add takes the next card. It may reorder the products, and takes each once.
func (x *ids) add(kind uint32, products []uint32) {
	if len(products) > 1 {
		slices.SortFunc(products, func(a, b uint32) int { return strings.Compare(x.productIDs.values[a], x.productIDs.values[b]) })
		products = slices.Compact(products)
	}
	x.of = append(x.of, cardIDs{kind, x.listOf(products)})
}

func (x *ids) listOf(products []uint32) (start uint32) {
	switch last := len(x.of) - 1; {
	case len(products) == 0:
		return 0
	case last >= 0 && slices.Equal(products, x.productsOf(uint32(last))): // the documents of one base lie together
		return x.of[last].list
	case len(products) == 1 && x.alone[products[0]] != 0:
		return x.alone[products[0]]
	case len(products) == 1:
		x.alone[products[0]] = uint32(len(x.lists))
	}
	start = uint32(len(x.lists))
	x.lists = append(append(x.lists, uint32(len(products))), products...)
	return start
}
