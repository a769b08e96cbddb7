package segment

import (
	"math/bits"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A RowTable is one user's rows in the numbers of one segment. A decision's time goes on waiting for memory,
// a wait or two for each row that is tried. So a small table names the few of them that are worth trying.
//
// A row is filed by its documents, or else by its products, or else in every bucket of documents.
type RowTable struct {
	edition uint64 // of the segment
	rows    []access.Bearing

	// These have each product and document that a row is filed by, and the kinds of the other grants.
	products, kinds bitset.Set
	documents       [documentBits / 64]uint64 // by the remainders of their numbers

	width    int        // words in a line of the table
	table    []uint64   // a line for each bucket, with a bit for each row that may cover a card in it
	matchers []*matcher // for each row
}

const productBuckets, documentBuckets, documentBits = 64, 16, 512

func productBucket(product uint32) int { return int(product % productBuckets) }
func documentBucket(card uint32) int   { return productBuckets + int(card%documentBuckets) }

// NewRowTable files the rows.
func (s *Segment) NewRowTable(rows []access.Bearing) *RowTable {
	width := (len(rows) + 63) / 64
	t := &RowTable{
		edition: s.edition, rows: rows, products: bitset.New(len(s.productIDs.values)), kinds: bitset.New(len(s.kinds.values)),
		width: width, table: make([]uint64, (productBuckets+documentBuckets)*width), matchers: make([]*matcher, len(rows)),
	}
	for i, b := range rows {
		m := s.rows().matcher(b.Row)
		t.matchers[i] = m
		file := func(bucket int) { t.table[bucket*width+i/64] |= 1 << (i % 64) }
		switch {
		case m.documents != nil:
			for _, card := range m.documents {
				file(documentBucket(card))
				bitset.Set(t.documents[:]).Add(card % documentBits)
			}
		case m.products != nil:
			for product := range m.products.From(0) {
				file(productBucket(product))
			}
			t.products.Or(m.products)
		default:
			for card := range uint32(documentBuckets) {
				file(documentBucket(card))
			}
			if !b.Denies {
				t.kinds.Or(m.kinds)
			}
		}
	}
	return t
}

// Fits reports whether the table, which may be nil, was made by the segment.
func (t *RowTable) Fits(s *Segment) bool { return t != nil && t.edition == s.edition }

// Over appends those of the table's rows that cover a card.
func (s *Segment) Over(over access.Covering, t *RowTable, card uint32) access.Covering {
	kind, products := s.of[card].kind, s.productsOf(card)
	for word := range t.width {
		for left := t.candidates(word, card, products); left != 0; left &= left - 1 {
			if i := 64*word + bits.TrailingZeros64(left); t.matchers[i].passes(card, kind, products) {
				over = append(over, t.rows[i])
			}
		}
	}
	return over
}

// candidates returns one word of the rows that may cover a card with those products.
func (t *RowTable) candidates(word int, card uint32, products []uint32) uint64 {
	rows := t.table[documentBucket(card)*t.width+word]
	for _, product := range products {
		if t.products.Has(product) {
			rows |= t.table[productBucket(product)*t.width+word]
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
