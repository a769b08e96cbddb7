// Package core holds what every operation on the archive needs: the view, the caller, the policy's answers and the
// audit record. It knows none of the operations.
package core

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"dopusk/data/catalog"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/stores"
)

// A Core is an open state with the view that is in force. Its exported fields are set before its first use.
type Core struct {
	*stores.State
	Catalog *catalog.Catalog
	Loader  Loader

	Scratch string // the folder for temporary files
	Log     *slog.Logger
	Now     func() time.Time
	Serving bool // the archive will stay open, so work done ahead of time will pay

	Counters Counters
	Queues   Queues
	Unstored map[string]auth.Suspension // by id: in force, though the store refused them; the write lock guards it

	view        atomic.Pointer[View] // nil until the rules are loaded
	writing     sync.Mutex           // held by whoever will replace the view
	together    sync.RWMutex         // taken after writing
	urgent      sync.RWMutex         // held to write by the work that long jobs give way to
	subscribers []Subscriber
	background  background

	// These are for a state that other processes share.
	marked      atomic.Pointer[markedView] // nil until the view has been checked against them
	served      atomic.Pointer[stores.Mark]
	stored      *storedRevision // the write lock guards it, and the next
	lastFailure string
}

// A Loader reads the rules when an operation first needs them.
type Loader interface {
	// FirstView also reads the cards. It and FirstRules are called with the write lock held.
	FirstView(ctx context.Context) (*View, error)
	// FirstRules gives the rules that FirstView will.
	FirstRules(ctx context.Context) (*Rules, error)

	// For a shared state, Seed comes before the first view and LookForNewer after it, with no lock held.
	Seed(ctx context.Context) error
	LookForNewer(ctx context.Context)
}

// A Subscriber is told of each revision, with the write lock held. Either function may be nil.
type Subscriber struct {
	Leaving func(context.Context, *View) // the old view, just before it is replaced
	Entered func(context.Context, *View) // the new view, once it is in force
}

// Subscribe must be called before the first operation.
func (c *Core) Subscribe(s Subscriber) { c.subscribers = append(c.subscribers, s) }

// Close waits for a write in progress, and releases the state.
func (c *Core) Close() error {
	c.background.stop()
	c.writing.Lock()
	defer c.writing.Unlock()
	return c.State.Close()
}

// Loaded returns the view in force, or nil if no operation has needed one yet.
func (c *Core) Loaded() *View { return c.view.Load() }

// View returns the view in force. It waits only if there is none yet, or if other processes may have written.
func (c *Core) View(ctx context.Context) (v *View, err error) {
	if c.Peers != nil {
		return c.sharedView(ctx)
	}
	if v = c.view.Load(); v != nil {
		return v, nil
	}
	c.writing.Lock()
	defer c.writing.Unlock()
	return c.load(ctx)
}

// load is called with the write lock held.
func (c *Core) load(ctx context.Context) (*View, error) {
	v := c.view.Load()
	if v == nil {
		first, err := c.Loader.FirstView(ctx)
		if err != nil {
			return nil, err
		}
		v = first
		if c.setView(v); c.Serving && c.Peers == nil { // a command may have been given a draft of the rules
			c.entered(ctx, v)
			c.Compact() // the last process may have ended before it was done
		}
	}
	if c.Peers != nil {
		return c.catchUp(ctx)
	}
	return v, nil
}

// Fresh makes the tables show what other processes have written. [Core.View] does that too.
func (c *Core) Fresh(ctx context.Context) (err error) {
	if c.Peers != nil {
		_, err = c.Peers.Latest(ctx)
	}
	return err
}

// Ready returns why requests would fail, or nil.
func (c *Core) Ready(ctx context.Context) error {
	_, err := c.View(ctx)
	return errors.Join(err, c.Audit.Ready())
}
