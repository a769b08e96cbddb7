package catalog

// fitted is one user's rows in the numbers of one base. A decision's time goes on waiting for memory,
// a wait or two for each row that is tried. So a small table names the tenth of them that are worth trying.
type fitted struct {
	edition uint64   // of the base's rowCache
	width   int      // words in a line of the table
	table   []uint64 // a line for each bucket, with a bit for each row that may cover a card in it
	sieves  []*sieve // for each row
}

// A row is filed by its documents, or else by its products, or else in every bucket of documents.
const productBuckets, documentBuckets = 64, 16

func productBucket(product uint32) int { return int(product % productBuckets) }
func documentBucket(card uint32) int   { return productBuckets + int(card%documentBuckets) }

func (s *Snapshot) fit(r *Reach) *fitted {
	if f := r.fitted.Load(); f != nil && f.edition == s.rows.edition {
		return f
	}
	width := (len(r.Rows) + 63) / 64
	f := &fitted{s.rows.edition, width, make([]uint64, (productBuckets+documentBuckets)*width), make([]*sieve, len(r.Rows))}
	for i, b := range r.Rows {
		v := s.rows.sieve(b.Row)
		f.sieves[i] = v
		file := func(bucket int) { f.table[bucket*width+i/64] |= 1 << (i % 64) }
		switch {
		case v.documents != nil:
			for _, card := range v.documents {
				file(documentBucket(card))
			}
		case v.products != nil:
			for product := range v.products.from(0) {
				file(productBucket(product))
			}
		default:
			for card := range uint32(documentBuckets) {
				file(documentBucket(card))
			}
		}
	}
	r.fitted.Store(f)
	return f
}

// candidates returns one word of the rows that may cover a card with those products.
func (f *fitted) candidates(word int, card uint32, products []uint32) uint64 {
	rows := f.table[documentBucket(card)*f.width+word]
	for _, product := range products {
		rows |= f.table[productBucket(product)*f.width+word]
	}
	return rows
}
