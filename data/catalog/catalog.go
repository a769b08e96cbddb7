// Package catalog keeps the cards in bbolt, and bitmaps over them in memory.
//
// The file holds only what people gave. Types, sections, classes and the products that follow from
// `items` are worked out when a [Snapshot] is taken, so they always agree with the rules in force.
package catalog

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
)

// FileName is the catalog's name in the state folder.
const FileName = "catalog.db"

// format is the version of the layout below. A change that an older program would misread needs a new one.
//
//	meta         format: the version; generation: which of the generations is in force; cards: how many it has
//	generations  a bucket for each number, from designation to record; one in force is never written to
//	recent       from designation to record, for single writes since then; an empty record is a deletion
const format = 1

var (
	generationKey     = []byte("generation")
	cardsKey          = []byte("cards")
	generationsBucket = []byte("generations")
	recentBucket      = []byte("recent")
)

// ErrStale is returned by a snapshot whose cards have been replaced. A newer snapshot has them.
var ErrStale = errors.New("the snapshot is stale")

// A Catalog is the file of cards. Any number may read it, but its user must let one write at a time.
type Catalog struct {
	db      *store.DB
	scratch string
}

// Open opens or creates the catalog in the state folder. Temporary files go to the scratch folder.
func Open(state, scratch string) (*Catalog, error) {
	db, err := store.Open(filepath.Join(state, FileName), format, func(tx *bolt.Tx) error {
		generations, err := tx.CreateBucket(generationsBucket)
		if err != nil {
			return err
		}
		if _, err := generations.CreateBucket(generation(0).key()); err != nil {
			return err
		}
		return generation(0).putInForce(tx, 0)
	})
	if err != nil {
		return nil, err
	}
	return &Catalog{db, scratch}, nil
}

// Close waits for readers and writers, and releases the file.
func (c *Catalog) Close() error { return c.db.Close() }

// CopyTo writes a consistent copy of the file into another folder, while others go on using it.
func (c *Catalog) CopyTo(dir string) error { return c.db.CopyTo(dir) }

// Sweep frees the room of cards that are no longer in force: those that a batch replaced, and those
// of a batch that was cut short. Snapshots from before the last batch become stale.
func (c *Catalog) Sweep() error {
	return c.db.Update(func(tx *bolt.Tx) error {
		current, generations := inForce(tx), tx.Bucket(generationsBucket)
		for _, other := range []generation{current - 1, current + 1} {
			if other.cards(tx) == nil {
				continue
			}
			if err := generations.DeleteBucket(other.key()); err != nil {
				return fmt.Errorf("sweeping the catalog: %w", err)
			}
		}
		return nil
	})
}

// A generation is one whole copy of the cards. A batch writes the next one beside the one in force,
// in many small transactions, and then switches: so it is all or nothing, in little memory.
type generation uint64

func inForce(tx *bolt.Tx) generation {
	return generation(binary.BigEndian.Uint64(store.Meta(tx).Get(generationKey)))
}

func (g generation) key() []byte { return binary.BigEndian.AppendUint64(nil, uint64(g)) }

func (g generation) cards(tx *bolt.Tx) *bolt.Bucket {
	return tx.Bucket(generationsBucket).Bucket(g.key())
}

// putInForce drops the recent writes, which the generation must have taken in.
func (g generation) putInForce(tx *bolt.Tx, cards int) error {
	if tx.Bucket(recentBucket) != nil {
		if err := tx.DeleteBucket(recentBucket); err != nil {
			return err
		}
	}
	_, err := tx.CreateBucket(recentBucket)
	return errors.Join(err, store.Meta(tx).Put(generationKey, g.key()), store.Meta(tx).Put(cardsKey, binary.BigEndian.AppendUint64(nil, uint64(cards))))
}
