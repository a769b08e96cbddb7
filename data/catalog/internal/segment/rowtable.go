package segment

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A RowTable is one user's rows in the numbers of one segment. A decision's time goes on waiting for memory,
// a wait or two for each row that is tried. So the table names the very few that are worth trying.
//
// It is made of lines with a bit for each row. A row is filed by its products, or else by its documents,
// or else in every line of documents.
type RowTable struct {
	edition uint64 // of the segment
	width   int    // words in a line
	lines   []uint64

	products bitset.Set // those that some row is filed by
	before   []uint32   // for each word of those, how many lie before it
	lineOf   []uint32   // for each of those; products that are in the same rows share a line

	matchers []*matcher // for each row
	rows     []access.Bearing

	// These have the kinds of the grants that are filed everywhere, and the remainders of the documents of the rest.
	kinds     bitset.Set
	documents [documentBits / 64]uint64
}

const documentLines, documentBits = 16, 512

// NewRowTable files the rows.
func (s *Segment) NewRowTable(rows []access.Bearing) *RowTable {
	width := (len(rows) + 63) / 64
	t := &RowTable{
		edition: s.edition, width: width, lines: make([]uint64, documentLines*width), products: bitset.New(len(s.productIDs.values)),
		matchers: make([]*matcher, len(rows)), rows: rows, kinds: bitset.New(len(s.kinds.values)),
	}
	for i, b := range rows {
		m := s.rows().matcher(b.Row)
		switch t.matchers[i] = m; {
		case m.products != nil:
			t.products.Or(m.products)
		case m.documents != nil:
			for _, card := range m.documents {
				t.line(card % documentLines).Add(uint32(i))
				bitset.Set(t.documents[:]).Add(card % documentBits)
			}
		default:
			for line := range uint32(documentLines) {
				t.line(line).Add(uint32(i))
			}
			if !b.Denies {
				t.kinds.Or(m.kinds)
			}
		}
	}
	t.fileProducts()
	return t
}

func (t *RowTable) line(n uint32) bitset.Set { return t.lines[int(n)*t.width:][:t.width] }

// rank is how many of the table's products lie before one.
func (t *RowTable) rank(product uint32) uint32 {
	return t.before[product/64] + uint32(bits.OnesCount64(t.products[product/64]&(1<<(product%64)-1)))
}

func (t *RowTable) fileProducts() {
	count := 0
	t.before = make([]uint32, len(t.products))
	for i, word := range t.products {
		t.before[i], count = uint32(count), count+bits.OnesCount64(word)
	}
	own := make([]uint64, count*t.width) // a line for each product
	for i, m := range t.matchers {
		for product := range m.products.From(0) {
			bitset.Set(own[int(t.rank(product))*t.width:]).Add(uint32(i))
		}
	}
	t.lineOf = make([]uint32, count)
	known := map[string]uint32{}
	var key []byte
	for i := range count {
		line := own[i*t.width:][:t.width]
		key = key[:0]
		for _, word := range line {
			key = binary.LittleEndian.AppendUint64(key, word)
		}
		n, found := known[string(key)]
		if !found {
			n = uint32(len(t.lines) / t.width)
			known[string(key)], t.lines = n, append(t.lines, line...)
		}
		t.lineOf[i] = n
	}
	t.lines = slices.Clone(t.lines) // without its spare room
}

// Fits reports whether the table, which may be nil, was made by the segment.
func (t *RowTable) Fits(s *Segment) bool { return t != nil && t.edition == s.edition }

// Over appends those of the table's rows that cover a card.
func (s *Segment) Over(over access.Covering, t *RowTable, card uint32) access.Covering {
	kind, products := s.of[card].kind, s.productsOf(card)
	for word := range t.width {
		for left := t.candidates(word, card, products); left != 0; left &= left - 1 {
			if i := 64*word + bits.TrailingZeros64(left); t.matchers[i].passesButForProducts(card, kind) {
				over = append(over, t.rows[i])
			}
		}
	}
	return over
}

// candidates returns one word of the rows that may cover a card. Of those that name products, each has one of the card's.
func (t *RowTable) candidates(word int, card uint32, products []uint32) uint64 {
	rows := t.line(card % documentLines)[word]
	for _, product := range products {
		if t.products.Has(product) {
			rows |= t.line(t.lineOf[t.rank(product)])[word]
		}
	}
	return rows
}

// Allows reports whether the table's rows give the actions on a card. It is quickest when they have no grant near it.
func (s *Segment) Allows(t *RowTable, card uint32, actions access.ActionSet) bool {
	ids := s.of[card]
	if !t.products.HasAny(s.list(ids.list)) && !t.kinds.Has(ids.kind) && !bitset.Set(t.documents[:]).Has(card%documentBits) {
		return false
	}
	var room [8]access.Bearing
	return s.Over(room[:0], t, card).Can()&actions != 0
}
