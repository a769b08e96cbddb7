package segment

import (
	"cmp"
	"context"
	"iter"
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/record"
	"dopusk/data/catalog/internal/recordfile"
	"dopusk/data/catalog/internal/text"
	"dopusk/internal/cardlog"
)

// Cards are a segment's designations and records, with the ids that people gave to each. No rule bears
// on them, so they are read once, and every model classifies them from here.
type Cards struct {
	*names
	given   ids
	records *recordfile.File

	Given map[access.ID]int // how many cards were given each id
	// Text indexes them when it is first asked to, because most commands never search.
	Text func() (*text.Index, error)
}

// A Builder takes cards in order of designation.
type Builder struct {
	cards       *Cards
	kindByBytes map[[2]string]uint32 // as records spell them, with the status apart
	products    []uint32             // of the last card
}

// NewBuilder makes room for about so many cards. Their records go to the scratch folder.
func NewBuilder(scratch string, about int) *Builder {
	return &Builder{&Cards{names: newNames(about), given: newIDs(about), records: recordfile.New(scratch, about)}, map[[2]string]uint32{}, nil}
}

// Add copies a checked entry. It allocates only for an id that it has not met.
func (b *Builder) Add(e cardlog.Entry) {
	c, head := b.cards, record.HeadOf(e.Record)
	c.text.Write(e.Key)
	c.endName()
	c.records.Append(e.Record)

	status := record.StatusOf(e.Record)
	number, known := b.kindByBytes[[2]string{string(head.Kind), string(status)}]
	if !known {
		ids := record.Reader(head.Kind)
		number = c.given.kinds.number(kind{ids.Text(), ids.Text(), ids.Text(), ids.Text(), string(status)})
		b.kindByBytes[[2]string{string(head.Kind), string(status)}] = number
	}

	b.products = b.products[:0]
	for len(head.Products) > 0 {
		id := head.Products.Text()
		product, known := c.given.productIDs.numbers[string(id)]
		if !known {
			product = c.given.productIDs.number(string(id))
		}
		b.products = append(b.products, product)
	}
	c.given.add(number, b.products)
}

// Finish ends the builder's use.
func (b *Builder) Finish() *Cards {
	c := b.cards
	c.hash()
	c.Given, c.Text = c.CountGiven(bitset.Frozen{}), sync.OnceValues(c.indexText)
	return c
}

// Build takes all that next gives before a nil key.
func Build(ctx context.Context, scratch string, about int, next func() (cardlog.Entry, error)) (*Cards, error) {
	b := NewBuilder(scratch, about)
	for {
		e, err := next()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if e.Key == nil {
			return b.Finish(), nil
		}
		b.Add(e)
	}
}

func (c *Cards) indexText() (*text.Index, error) {
	next := c.Walk(bitset.Frozen{})
	var fields [][]byte
	return text.Build(c.names, func() (title []byte, _ [][]byte, err error) {
		e, err := next()
		if err == nil {
			title, fields = record.TextsOf(e.Record, fields[:0])
		}
		return title, fields, err
	})
}

// CountGiven tells how many cards were given each id, leaving out some.
func (c *Cards) CountGiven(leftOut bitset.Frozen) map[access.ID]int {
	ofKind, ofProduct := make([]int, len(c.given.kinds.values)), make([]int, len(c.given.productIDs.values))
	count := func(n uint32, step int) {
		ofKind[c.given.of[n].kind] += step
		for _, product := range c.given.productsOf(n) {
			ofProduct[product] += step
		}
	}
	for n := range c.given.of {
		count(uint32(n), 1)
	}
	for n := range leftOut.Without(bitset.Frozen{}) {
		count(n, -1)
	}
	given := map[access.ID]int{}
	for number, cards := range ofKind {
		for _, id := range c.given.kinds.values[number].ids() {
			if id.ID != "" && cards > 0 {
				given[id] += cards
			}
		}
	}
	for number, cards := range ofProduct {
		if cards > 0 {
			given[access.ID{Kind: "product", ID: c.given.productIDs.values[number]}] = cards
		}
	}
	return given
}

// SharedWith gives the cards whose designations the others have too. It costs what the fewer have.
func (c *Cards) SharedWith(others *Cards) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range uint32(min(c.Len(), others.Len())) {
			n, found := i, false
			if c.Len() <= others.Len() {
				_, found = others.Number(c.Designation(i))
			} else {
				n, found = c.Number(others.Designation(i))
			}
			if found && !yield(n) {
				return
			}
		}
	}
}
