package catalog

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
)

// contents is the stored cards at one moment, unclassified: a generation, and the writes since.
type contents struct {
	catalog    *Catalog
	generation generation
	stored     int     // cards in the generation
	writes     uint64  // since the generation, by which a snapshot knows that it is the latest
	recent     []entry // in order; a deletion has no value
	roll       *roll   // of the generation
}

func (c *Catalog) contents(tx *bolt.Tx) (contents, error) {
	recent := tx.Bucket(recentBucket)
	now := contents{catalog: c, generation: inForce(tx), stored: int(binary.BigEndian.Uint64(store.Meta(tx).Get(cardsKey))), writes: recent.Sequence()}
	err := recent.ForEach(func(key, value []byte) error {
		now.recent = append(now.recent, entry{slices.Clone(key), slices.Clone(value)})
		return nil
	})
	return now, err
}

// checkLatest refuses a write that would undo another.
func (c *contents) checkLatest(tx *bolt.Tx) error {
	if inForce(tx) != c.generation || tx.Bucket(recentBucket).Sequence() != c.writes {
		return ErrStale
	}
	return nil
}

func (c *contents) view(read func(*bolt.Cursor) error) error {
	return c.catalog.db.View(func(tx *bolt.Tx) error {
		cards := c.generation.cards(tx)
		if cards == nil {
			return ErrStale
		}
		return read(cards.Cursor())
	})
}

func (c *contents) findRecent(designation []byte) (i int, found bool) {
	return slices.BinarySearchFunc(c.recent, designation, func(e entry, key []byte) int { return bytes.Compare(e.key, key) })
}

func (c *contents) decode(e entry) (*Card, error) {
	members, err := checked(e)
	if err != nil {
		return nil, c.catalog.db.Damaged(err)
	}
	card := new(Card)
	card.Designation = string(e.key)
	card.read(reader(members), nil)
	return card, nil
}

// Each visits every card in order of designation.
func (c *contents) Each(ctx context.Context, visit func(*Card) error) error {
	return c.view(func(stored *bolt.Cursor) error { return c.each(ctx, stored, visit) })
}

func (c *contents) each(ctx context.Context, stored *bolt.Cursor, visit func(*Card) error) error {
	for next := c.walk(stored, nil); ctx.Err() == nil; {
		e := next()
		if e.key == nil {
			return nil
		}
		card, err := c.decode(e)
		if err == nil {
			err = visit(card)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// walk returns a function that gives each record in turn from a designation on, and then a nil key.
func (c *contents) walk(cursor *bolt.Cursor, from []byte) func() entry {
	var stored entry
	stored.key, stored.value = cursor.Seek(from)
	i, _ := c.findRecent(from)
	return func() entry {
		for {
			e, order := stored, -1
			if i < len(c.recent) {
				order = compareKeys(stored.key, c.recent[i].key)
			}
			if order >= 0 {
				e, i = c.recent[i], i+1
			}
			if order <= 0 && stored.key != nil {
				stored.key, stored.value = cursor.Next()
			}
			if order < 0 || len(e.value) > 0 {
				return e
			}
		}
	}
}

// compareKeys takes nil, the end of a sequence, to come after every key.
func compareKeys(a, b []byte) int {
	if a == nil || b == nil {
		return len(b) - len(a)
	}
	return bytes.Compare(a, b)
}

// eachStored visits the head of each card of the generation, and checks that none is lost.
func (c *contents) eachStored(cursor *bolt.Cursor, visit func(key []byte, head rawHead)) error {
	n := 0
	var last []byte
	for key, record := cursor.First(); key != nil; key, record = cursor.Next() {
		head, err := readHead(entry{key, record})
		if err == nil && bytes.Compare(last, key) >= 0 {
			err = fmt.Errorf("the card %q is out of order", key)
		}
		if err != nil {
			return c.catalog.db.Damaged(err)
		}
		visit(key, head)
		n, last = n+1, key
	}
	if n != c.stored {
		return c.catalog.db.Damaged(fmt.Errorf("it has %d cards of %d", n, c.stored))
	}
	return nil
}

// Check visits every card, and makes sure that none is changed or lost. It needs no rules.
func (c *Catalog) Check(ctx context.Context, visit func(*Card) error) error {
	return c.db.View(func(tx *bolt.Tx) error {
		now, err := c.contents(tx)
		if err != nil {
			return err
		}
		cards := now.generation.cards(tx)
		if err := now.eachStored(cards.Cursor(), func([]byte, rawHead) {}); err != nil {
			return err
		}
		seeker := cards.Cursor()
		return now.each(ctx, cards.Cursor(), func(card *Card) error {
			key := []byte(card.Designation)
			_, isRecent := now.findRecent(key)
			if found, _ := seeker.Seek(key); !isRecent && !bytes.Equal(found, key) { // a walk reads no key of the tree's branches
				return now.unreachable(card.Designation)
			}
			return visit(card)
		})
	})
}
