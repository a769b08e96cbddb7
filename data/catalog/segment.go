package catalog

import "dopusk/data/access"

// A segment indexes a run of classified cards, which it numbers in order of designation, so that
// walking a bitmap is walking a listing. It holds few pointers: the collector need not read it.
type segment struct {
	*names
	ids

	cardsOf              [][]posting         // for each product
	cardsWith, kindsWith map[access.ID]marks // for each type, section, class and label
	given                map[access.ID]int   // how many cards people gave each id to
}

type kind struct{ label, typeID, section, class string }

func (k kind) ids() [4]access.ID {
	return [...]access.ID{{Kind: "label", ID: k.label}, {Kind: "type", ID: k.typeID}, {Kind: "section", ID: k.section}, {Kind: "class", ID: k.class}}
}

// A posting has the card's kind beside it, so that a product's cards are sifted with no look-up.
type posting struct{ card, kind uint32 }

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

func newSegment() *segment {
	return &segment{names: newNames(0), ids: newIDs(0), given: map[access.ID]int{}}
}

// countGiven notes the ids that people gave to a card.
func (s *segment) countGiven(given *access.Document) {
	var last access.ID
	for id := range given.IDs {
		if id != last { // products are in order, so a repeat follows its first
			s.given[id]++
		}
		last = id
	}
}

// add takes the next card in order of designation, classified.
func (s *segment) add(designation string, d access.Document) {
	s.text.WriteString(designation)
	s.endName()

	s.kindOf = append(s.kindOf, s.kinds.number(kind{d.Label, d.Type, d.Section, d.Class}))
	for _, product := range d.Products {
		s.products = append(s.products, s.productIDs.number(product))
	}
	s.productEnds = append(s.productEnds, uint32(len(s.products)))
}

// finish is called once all cards are added.
func (s *segment) finish() {
	s.hash()
	s.invert()
}

// invert turns the cards inside out.
func (s *segment) invert() {
	s.cardsWith, s.kindsWith = map[access.ID]marks{}, map[access.ID]marks{}
	marksOf := make([][4]marks, len(s.kinds.values))
	for number, k := range s.kinds.values {
		for i, id := range k.ids() {
			if s.cardsWith[id] == nil {
				s.cardsWith[id], s.kindsWith[id] = s.newMarks(), make(marks, len(s.kinds.values)/64+1)
			}
			s.kindsWith[id].set(uint32(number))
			marksOf[number][i] = s.cardsWith[id]
		}
	}
	sizes := make([]int, len(s.productIDs.values))
	for _, product := range s.products {
		sizes[product]++
	}
	s.cardsOf = make([][]posting, len(sizes))
	for product, size := range sizes {
		s.cardsOf[product] = make([]posting, 0, size)
	}
	for n, k := range s.kindOf {
		for _, cards := range marksOf[k] {
			cards.set(uint32(n))
		}
		for _, product := range s.productsOf(uint32(n)) {
			s.cardsOf[product] = append(s.cardsOf[product], posting{uint32(n), k})
		}
	}
}

func (s *segment) document(n uint32) access.Document {
	numbers := s.productsOf(n)
	products := make([]string, len(numbers))
	for i, number := range numbers {
		products[i] = s.productIDs.values[number]
	}
	k := s.kinds.values[s.kindOf[n]]
	return access.Document{Designation: s.designation(n), Products: products, Type: k.typeID, Section: k.section, Class: k.class, Label: k.label}
}
