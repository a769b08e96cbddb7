package segment

import (
	"math/bits"

	"dopusk/data/access"
)

// A RowTable is one user's rows in the numbers of one segment. A decision's time goes on waiting for memory,
// a wait or two for each row that is tried. So a small table names the tenth of them that are worth trying.
type RowTable struct {
	edition  uint64     // of the segment
	width    int        // words in a line of the table
	table    []uint64   // a line for each bucket, with a bit for each row that may cover a card in it
	matchers []*matcher // for each row
}

// A row is filed by its documents, or else by its products, or else in every bucket of documents.
const productBuckets, documentBuckets = 64, 16

func productBucket(product uint32) int { return int(product % productBuckets) }
func documentBucket(card uint32) int   { return productBuckets + int(card%documentBuckets) }

// NewRowTable files the rows.
func (s *Segment) NewRowTable(rows []access.Bearing) *RowTable {
	width := (len(rows) + 63) / 64
	t := &RowTable{s.edition, width, make([]uint64, (productBuckets+documentBuckets)*width), make([]*matcher, len(rows))}
	for i, b := range rows {
		v := s.rows().matcher(b.Row)
		t.matchers[i] = v
		file := func(bucket int) { t.table[bucket*width+i/64] |= 1 << (i % 64) }
		switch {
		case v.documents != nil:
			for _, card := range v.documents {
				file(documentBucket(card))
			}
		case v.products != nil:
			for product := range v.products.From(0) {
				file(productBucket(product))
			}
		default:
			for card := range uint32(documentBuckets) {
				file(documentBucket(card))
			}
		}
	}
	return t
}

// candidates returns one word of the rows that may cover a card with those products.
func (t *RowTable) candidates(word int, card uint32, products []uint32) uint64 {
	rows := t.table[documentBucket(card)*t.width+word]
	for _, product := range products {
		rows |= t.table[productBucket(product)*t.width+word]
	}
	return rows
}

// Fits reports whether the table, which may be nil, was made by the segment.
func (t *RowTable) Fits(s *Segment) bool { return t != nil && t.edition == s.edition }

// Over appends those of the table's rows that cover a card.
func (s *Segment) Over(over access.Covering, t *RowTable, rows []access.Bearing, card uint32) access.Covering {
	kind, products := s.kindOf[card], s.productsOf(card)
	for word := range t.width {
		for left := t.candidates(word, card, products); left != 0; left &= left - 1 {
			if i := 64*word + bits.TrailingZeros64(left); t.matchers[i].passes(card, kind, products) {
				over = append(over, rows[i])
			}
		}
	}
	return over
}
