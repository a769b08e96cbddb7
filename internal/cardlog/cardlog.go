// Package cardlog is the contract between the catalog and a store of cards. The store holds the cards and numbers
// their changes. The catalog's index follows those changes, and asks the store nothing to answer a request.
package cardlog

import (
	"context"
	"errors"
)

// A Position is the number of a commit. Each commit has the next one, and is seen only after all before it.
type Position uint64

// An Entry is a designation in normal form with its card's record. An empty record means that there is no such card.
type Entry struct{ Key, Record []byte }

// A BatchID names cards that were staged. Zero names none.
type BatchID uint64

// ErrStale is returned for a position that is no longer the last, or that the log no longer reaches.
var ErrStale = errors.New("the snapshot is stale")

// A Store is safe for concurrent use. No call waits for a Read, a Stage or a Compact to end.
type Store interface {
	// Read shows the cards as they are at one moment, however long it takes.
	Read(ctx context.Context, read func(Reader) error) error

	// Since tells what has changed after the position, in time that depends on only that.
	// It returns [ErrStale] if the log no longer reaches back so far, or has never reached so far.
	Since(ctx context.Context, after Position) (Changes, error)

	// Stage stores many cards out of sight, for a later Commit. Next gives them in order of key, and then a nil key.
	// What is staged and never committed is freed by a Compact after a Discard, or after the process has ended.
	Stage(ctx context.Context, next func() (Entry, error)) (BatchID, error)

	// Discard gives up a batch. It does nothing to one that was committed.
	Discard(BatchID)

	// Commit puts in force the batch, if one is named, and then each entry in turn: all or none, and on disk when it returns.
	// Its time does not depend on the size of the batch. It returns [ErrStale] unless the position is the last.
	Commit(ctx context.Context, after Position, batch BatchID, entries []Entry) error

	// Compact frees the room of replaced cards and of discarded batches. It changes nothing that can be read.
	Compact(ctx context.Context) error

	// Close waits for the calls in progress.
	Close() error
}

// A Reader is for one goroutine. Its bytes are good only until Read returns, and have passed their checksums.
type Reader interface {
	Position() Position

	// About returns roughly how many cards there are.
	About() int

	// Get returns an empty record if there is no such card.
	Get(key []byte) (record []byte, err error)

	// Cards returns a function that gives each card in order of key, and then a nil key. It fails if one is lost.
	Cards() (next func() (Entry, error))

	// Check fails unless Get can find every card.
	Check(ctx context.Context) error

	// IDs returns every id that a stored card was given, and perhaps some that only earlier cards had.
	IDs() ([]ID, error)
}

// An ID is a label, product, type, section or class.
type ID struct{ Kind, ID string }

// Changes lead from one position to another: first the batches, then the entries.
type Changes struct {
	To      Position
	Batches []BatchID // in the order of their commits
	Entries []Entry   // each card that a commit named by itself, once, in order of key, as it is at To
}

// Copy fills a new store.
func Copy(ctx context.Context, to Store, from Reader) error {
	batch, err := to.Stage(ctx, from.Cards())
	if err == nil {
		err = to.Commit(ctx, 0, batch, nil)
	}
	if err != nil {
		return err
	}
	return to.Compact(ctx)
}

// A BatchReader is a [Store] that processes share, so that one may meet a batch that it did not stage.
type BatchReader interface {
	// ReadBatch shows the cards of a committed batch. It may leave out those that commits up to the reader's
	// position have replaced, and a later Since reaches at least that far.
	ReadBatch(ctx context.Context, id BatchID, read func(Reader) error) error
}
