package segment

import (
	"fmt"
	"strings"

	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/record"
	"dopusk/internal/cardlog"
)

// Bytes is the size of all the records.
func (c *Cards) Bytes() int64 { return c.records.Size() }

// Reader returns a function that reads a card, most cheaply in order. An entry is good until the next call.
func (c *Cards) Reader() (read func(n uint32) (cardlog.Entry, error)) {
	cursor := c.records.Cursor()
	var e cardlog.Entry
	return func(n uint32) (_ cardlog.Entry, err error) {
		e.Key = append(e.Key[:0], c.Designation(n)...)
		e.Record, err = cursor.Next(n)
		return e, checkCopy(e, err)
	}
}

// Walk returns a function that gives each card that is not left out, and then a nil key.
func (c *Cards) Walk(leftOut bitset.Frozen) (next func() (cardlog.Entry, error)) {
	read, n := c.Reader(), uint32(0)
	return func() (cardlog.Entry, error) {
		for ; int(n) < c.Len(); n++ {
			if !leftOut.Has(n) {
				n++
				return read(n - 1)
			}
		}
		return cardlog.Entry{}, nil
	}
}

// Read decodes the numbered cards, most cheaply if they are in order. They share their memory,
// so that a page takes only a few allocations.
func (c *Cards) Read(numbers []uint32) ([]record.Card, error) {
	size := 0
	for _, n := range numbers {
		size += c.records.SizeOf(n)
	}
	var texts strings.Builder
	texts.Grow(size)
	cursor := c.records.Cursor()
	defer cursor.Close()
	cards, products := make([]record.Card, len(numbers)), make([]string, 0, 2*len(numbers))
	var e cardlog.Entry
	for i, n := range numbers {
		var err error
		e.Key = append(e.Key[:0], c.Designation(n)...)
		e.Record, err = cursor.First(numbers[i:])
		if err := checkCopy(e, err); err != nil {
			return nil, err
		}
		texts.Write(e.Record)
		if products, err = record.Decode(&cards[i], c.Designation(n), texts.String()[texts.Len()-len(e.Record):], products); err != nil {
			return nil, err
		}
	}
	return cards, nil
}

func checkCopy(e cardlog.Entry, err error) error {
	if err == nil {
		err = record.Check(e.Key, e.Record)
	}
	if err != nil {
		return fmt.Errorf("the working copy of the cards cannot be read (%w): restart dopusk, which makes it anew", err)
	}
	return nil
}
