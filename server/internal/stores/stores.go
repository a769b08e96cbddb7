// Package stores says what the archive needs of the places that keep its state. The comments here are the contract,
// and package storetest holds each implementation to it.
//
// Every store is safe for concurrent use. A write is on disk when it returns, unless it says otherwise,
// and every read that begins afterwards sees it.
package stores

import (
	"context"
	"errors"
	"io"

	"dopusk/bundles"
	"dopusk/data/requests"
	"dopusk/internal/cardlog"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/rounds"
)

// A State is all that one archive stores.
type State struct {
	Cards       cardlog.Store
	Blobs       Blobs
	Tokens      Table[auth.Token]
	Passwords   Table[auth.Password]
	Sessions    Table[auth.Session]
	Suspensions Table[auth.Suspension]
	Requests    Table[requests.Request]
	Reviews     Table[rounds.Sheet]
	Rules       Rules
	Audit       Audit
	Ledger      auth.Ledger // nil if one process has the state
	Peers       Peers       // nil if one process has the state
	Restorer    Restorer    // nil unless a shared state was opened to be restored
	Workplace   io.Closer   // this process's own folder beside a shared state, or nil
}

// Close closes the stores that are set. The cards go last, because their lock keeps other processes out.
func (s *State) Close() (err error) {
	for _, store := range []io.Closer{s.Audit, s.Reviews, s.Requests, s.Sessions, s.Passwords, s.Rules, s.Tokens, s.Suspensions, s.Cards, s.Peers, s.Workplace} {
		if store != nil {
			err = errors.Join(err, store.Close())
		}
	}
	return err
}

// A Table is small enough for each process to hold a copy, from which it reads. Keys are any bytes.
type Table[V any] interface {
	Get(key string) (value V, found bool)
	// Values returns them in no order. It and All return copies of one moment.
	Values() []V
	All() map[string]V

	Put(key string, value V) error
	// PutAll stores all or none.
	PutAll(rows map[string]V) error
	// PutIf lets no other write come between its look at the stored value and its own.
	PutIf(key string, value V, may func(stored V, found bool) bool) (done bool, err error)
	// Rewrite replaces, all or none, the values for which change returns another. No other write comes between.
	Rewrite(change func(V) (next V, changed bool)) error
	// Drop deletes the values that match, all or none, and returns them.
	Drop(match func(V) bool) (dropped []V, err error)

	io.Closer
}

// An Epoch orders the revisions of the rules, which their hashes cannot.
type Epoch uint64

// ErrOvertaken is returned for rules that were meant to follow an epoch which is no longer the last.
var ErrOvertaken = errors.New("other rules have come into force meanwhile")

// Rules keeps the rules in force, for a start at which the newest are broken or out of reach.
type Rules interface {
	// Get returns nil if no rules have served yet.
	Get() (*bundles.Source, Epoch, error)
	// Epoch is that of Get, and can be had even if the rules cannot.
	Epoch() (Epoch, error)
	// Put keeps the rules under the next epoch, or returns [ErrOvertaken]: so older rules never replace newer ones.
	Put(source *bundles.Source, after Epoch) error

	io.Closer
}

// Blobs keeps the contents of files by their SHA-256. A content that is missing or damaged gives [files.ErrLost],
// and a store that is out of reach gives [ErrUnsure], also from a Blob's reads.
type Blobs interface {
	// Stage takes a content in. Nothing can open it before its Keep.
	Stage(ctx context.Context, content io.Reader) (Upload, error)
	// Open checks the size, and not the hash.
	Open(ctx context.Context, hash string, size int64) (Blob, error)
	// Copy checks the hash too, and so may fail after it has written everything.
	Copy(ctx context.Context, to io.Writer, hash string, size int64) error

	// Unused counts the contents that are not in the set which findUsed returns, and removes them if told to.
	// It spares each upload that was open at any time since before findUsed was called, and makes none wait.
	Unused(ctx context.Context, findUsed func() (isUsed func(hash string) bool, err error), remove bool) (int, error)
	// Hold keeps Unused from removing any content that a card has from now on, until release is called.
	// It makes no upload wait. In a shared state it lapses if its process stands still for a minute.
	Hold(ctx context.Context) (release func(), err error)
}

// An Upload is a content on its way to a card. It is closed once the card is stored, or will not be.
type Upload interface {
	Hash() string
	Size() int64
	// Keep replaces an equal content, which mends that if it is damaged. It may be called again, and the last call
	// must be under the write lock that the card is stored under. In a shared state it transfers nothing.
	Keep(ctx context.Context) error
	Close()
}

// A Blob is a content that is open for reading.
type Blob interface {
	io.ReadSeekCloser
	io.ReaderAt
}

// Audit is a chain of records for each writer, in which each record vouches for all before it.
type Audit interface {
	// Append adds the records, all or none, and gives each an id. It keeps no pointer to them.
	// They outlive the process when it returns, and are on disk within a second.
	Append(records ...*audit.Record) error
	// Sync returns once all that was appended is on disk, and in a shared state outlives this machine.
	Sync() error
	// Writable reports whether the last Append succeeded. Ready tries again if it did not.
	Writable() bool
	Ready() error
	// Read returns the log as far as it goes now. Reading that makes no Append wait.
	Read() (AuditReader, error)

	io.Closer
}

// An AuditReader gives the same records however often it is read.
type AuditReader interface {
	// Find goes by an index. It visits the records that match, and any line that is no record.
	// One chain comes in its own order, and several in order of time.
	Find(ctx context.Context, query audit.Query, visit func(audit.Line) error) error
	// Verify trusts no index.
	Verify(ctx context.Context, anchors audit.Anchors) ([]audit.ChainHead, error)
	// Files gives the log as a backup has it.
	Files(visit func(name string, content io.Reader) error) error
}
