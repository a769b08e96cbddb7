// Package catalog indexes the cards of a store, and follows the store's log of changes.
//
// The store holds only what people gave. Types, sections, classes and the products that follow from
// `items` are worked out when a [Snapshot] is taken, so they always agree with the rules in force.
package catalog

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"dopusk/data/catalog/internal/boltstore"
	"dopusk/data/catalog/internal/record"
	"dopusk/internal/cardlog"
)

// FileName is the catalog's name in the state folder.
const FileName = "catalog.db"

// ErrStale is returned by a snapshot whose cards have been replaced. A newer snapshot has them.
var ErrStale = cardlog.ErrStale

type (
	// A Card is what people gave for one document. Its designation is in normal form,
	// and its type, section and class are empty unless they were corrected by hand.
	Card = record.Card
	// A File is one of a card's files, with all that it has been.
	File = record.File
	// A Version is one content of a file.
	Version = record.Version
)

// A Catalog is safe for concurrent use. Of two writes from one snapshot, the second gets [ErrStale].
type Catalog struct {
	store   cardlog.Store
	scratch string
	*batches
}

type batches struct {
	indexed          sync.Map      // from the id of one that is being committed to its *indexedBatch
	lastBatch, swept atomic.Uint64 // positions
}

// Open opens or creates the catalog in the state folder. Temporary files go to the scratch folder.
func Open(state, scratch string) (*Catalog, error) {
	store, err := OpenStore(state)
	if err != nil {
		return nil, err
	}
	return New(store, scratch), nil
}

// OpenStore does the part of [Open] that needs the state folder. It migrates a file of an older format.
func OpenStore(state string) (cardlog.Store, error) {
	store, err := boltstore.Open(filepath.Join(state, FileName))
	if err != nil {
		return nil, err
	}
	return store, nil
}

// New does the rest of [Open], on any store.
func New(store cardlog.Store, scratch string) *Catalog {
	return &Catalog{store: store, scratch: scratch, batches: new(batches)}
}

// Close waits for readers and writers, and releases the store.
func (c *Catalog) Close() error { return c.store.Close() }

// CopyTo writes the cards, as they are at one moment, to a new catalog in another folder.
func (c *Catalog) CopyTo(dir string) error {
	if err := os.Remove(filepath.Join(dir, FileName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	to, err := OpenStore(dir)
	if err != nil {
		return err
	}
	ctx := context.Background()
	return errors.Join(c.store.Read(ctx, func(from cardlog.Reader) error { return cardlog.Copy(ctx, to, from) }), to.Close())
}

// Sweep frees the room of cards that are no longer in force: those that a batch replaced, and those
// of a batch that was cut short. Snapshots from before the last batch become stale.
func (c *Catalog) Sweep() error {
	c.swept.Store(c.lastBatch.Load())
	return c.store.Compact(context.Background())
}

// Check visits every stored card, and makes sure that none is changed or lost. It needs no rules.
func (c *Catalog) Check(ctx context.Context, visit func(*Card) error) error {
	return c.store.Read(ctx, func(stored cardlog.Reader) error {
		if err := stored.Check(ctx); err != nil {
			return err
		}
		return eachCard(ctx, stored.Cards(), visit)
	})
}

func eachCard(ctx context.Context, next func() (cardlog.Entry, error), visit func(*Card) error) error {
	for ctx.Err() == nil {
		e, err := next()
		if err != nil || e.Key == nil {
			return err
		}
		card, err := record.CardOf(e)
		if err == nil {
			err = visit(card)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// CardOf is for a store that looks into the cards that it keeps. It gives nil for an entry with no record.
func CardOf(e cardlog.Entry) (*Card, error) { return record.CardOf(e) }

// CheckEntry fails unless a stored record has its checksum.
func CheckEntry(e cardlog.Entry) error { return record.Check(e.Key, e.Record) }
