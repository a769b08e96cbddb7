package stores

import (
	"context"
	"errors"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/internal/cardlog"
	"dopusk/internal/message"
)

// ErrUnsure is in every error of a shared store that cannot be reached, or that cannot tell whether a write was made.
// The same call may succeed later.
var ErrUnsure error = message.New("refusal.Unsure")

// ErrNoState is returned for a database that must have been used, and has not.
var ErrNoState = errors.New("there is no state")

// ErrOccupied is returned for a duty that another process is doing.
var ErrOccupied = errors.New("another server is at it")

// A Mark says how far a shared state has come in the things that answers are made from. Marks are only compared for
// equality, and only within one process.
type Mark struct {
	Cards       cardlog.Position
	Rules       Epoch
	Suspensions uint64
}

// Peers keeps the processes that share a state in step. In such a state, a table's copy and [cardlog.Store.Since] show
// another process's write only after a call of Latest.
type Peers interface {
	// Latest covers every write that any process had acknowledged, or had answered from, when it was called.
	Latest(ctx context.Context) (Mark, error)
	// Reached is the mark of what this process has heard of. No earlier read of a table has shown more.
	Reached() Mark

	// Lock keeps the other processes from changing the cards, the rules and the suspensions, and then does what Latest does.
	// A holder that stalls loses the lock. Its writes then fail, if anyone has changed one of those.
	Lock(ctx context.Context) (unlock func(), err error)

	// Alone does what Latest does and then the work, while no other process does the same duty, or returns [ErrOccupied].
	// The duty passes on some seconds after its process dies or is cut off, and the work's context ends before that.
	Alone(ctx context.Context, duty string, work func(context.Context) error) error

	// Classify says by which model this process classifies the cards that it writes, for those who read them in SQL.
	Classify(model *access.Model)
	// PutRules is [Rules.Put] for rules whose model may classify the stored cards anew. It needs the lock.
	PutRules(ctx context.Context, revision *bundles.Revision, after Epoch) error
	// SharesOrigin reports whether the rules in force came from the repository and branch that this process was given.
	SharesOrigin(ctx context.Context) (bool, error)
	// HasDraft reports whether the stored rules are only those that commands were given before any server started.
	HasDraft(ctx context.Context) (bool, error)

	// Announce tells the others that this process serves, and how far it has come. Servers returns what all have told.
	Announce(ctx context.Context, serving Mark) error
	Servers(ctx context.Context) ([]Server, error)

	Close() error
}

// A Server is one that has announced itself lately.
type Server struct {
	Name   string
	Lag    int64         // how many changes of cards, rules and suspensions it had yet to take in
	Silent time.Duration // since it announced itself
}

// A Restorer fills a shared state that has no data.
type Restorer interface {
	// Begin keeps the state from being opened for anything but a restore, until one finishes. The contents go in after it.
	Begin(ctx context.Context) error
	// Finish puts in force, all or none, what an unpacked backup has besides its contents. The rules classify the cards.
	// If they are nil, the first to come into force do. Afterwards the state is good only for its audit log and a Compact.
	Finish(ctx context.Context, from *State, auditDir string, rules *bundles.Revision) error
}
