package catalog

import (
	"cmp"
	"math/big"
	"sort"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A segment indexes a run of classified cards, which it numbers in order of designation, so that
// walking a bitmap is walking a listing. It holds few pointers: the collector need not read it.
type segment struct {
	designations    strings.Builder
	designationEnds []uint32

	kinds  dictionary[kind]
	kindOf []uint32

	productIDs  dictionary[string]
	products    []uint32
	productEnds []uint32

	cardsWith map[access.ID]*roaring.Bitmap
	kindsWith map[access.ID]*big.Int // a bit for each
	given     map[access.ID]int      // how many cards people gave each id to
}

type kind struct{ label, typeID, section, class string }

// A dictionary numbers values, and keeps for each the bitmaps that its cards go into.
type dictionary[T comparable] struct {
	numbers map[T]uint32
	values  []T
	bitmaps [][]*roaring.Bitmap
}

func newSegment() *segment {
	return &segment{
		designationEnds: []uint32{0}, productEnds: []uint32{0},
		kinds: dictionary[kind]{numbers: map[kind]uint32{}}, productIDs: dictionary[string]{numbers: map[string]uint32{}},
		cardsWith: map[access.ID]*roaring.Bitmap{}, kindsWith: map[access.ID]*big.Int{}, given: map[access.ID]int{},
	}
}

func (s *segment) len() int { return len(s.kindOf) }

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
	n := uint32(s.len())

	s.designations.WriteString(designation)
	s.designationEnds = append(s.designationEnds, uint32(s.designations.Len()))

	ofKind := access.Document{Label: d.Label, Type: d.Type, Section: d.Section, Class: d.Class}
	kinds := len(s.kinds.values)
	s.kindOf = append(s.kindOf, s.kinds.add(s, n, kind{d.Label, d.Type, d.Section, d.Class}, &ofKind))
	if len(s.kinds.values) > kinds {
		for id := range ofKind.IDs {
			s.kindsWith[id] = new(big.Int).SetBit(cmp.Or(s.kindsWith[id], new(big.Int)), kinds, 1)
		}
	}
	for i, product := range d.Products {
		s.products = append(s.products, s.productIDs.add(s, n, product, &access.Document{Products: d.Products[i : i+1]}))
	}
	s.productEnds = append(s.productEnds, uint32(len(s.products)))
}

// add puts card n into the bitmap of each id that the value stands for, and returns the value's number.
func (d *dictionary[T]) add(s *segment, n uint32, value T, standsFor *access.Document) uint32 {
	number, known := d.numbers[value]
	if !known {
		var bitmaps []*roaring.Bitmap
		for id := range standsFor.IDs {
			if s.cardsWith[id] == nil {
				s.cardsWith[id] = roaring.New()
			}
			bitmaps = append(bitmaps, s.cardsWith[id])
		}
		number = uint32(len(d.values))
		d.numbers[value], d.values, d.bitmaps = number, append(d.values, value), append(d.bitmaps, bitmaps)
	}
	for _, bitmap := range d.bitmaps[number] {
		bitmap.Add(n)
	}
	return number
}

func (s *segment) designation(n uint32) string {
	return s.designations.String()[s.designationEnds[n]:s.designationEnds[n+1]]
}

// find returns the number of the card, or of the first one after it.
func (s *segment) find(designation string) (n uint32, found bool) {
	i, found := sort.Find(s.len(), func(i int) int { return strings.Compare(designation, s.designation(uint32(i))) })
	return uint32(i), found
}

func (s *segment) document(n uint32) access.Document {
	numbers := s.products[s.productEnds[n]:s.productEnds[n+1]]
	products := make([]string, len(numbers))
	for i, number := range numbers {
		products[i] = s.productIDs.values[number]
	}
	k := s.kinds.values[s.kindOf[n]]
	return access.Document{Designation: s.designation(n), Products: products, Type: k.typeID, Section: k.section, Class: k.class, Label: k.label}
}
