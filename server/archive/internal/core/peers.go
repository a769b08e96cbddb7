package core

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/internal/stores"
)

// ErrNoRules is returned while a shared state has none.
var ErrNoRules = errors.New("the database has no rules yet: name yours with --rules")

// A markedView has all that a shared state had at its mark, and nothing later.
type markedView struct {
	*View
	mark stores.Mark
}

// A storedRevision is the outcome of compiling the stored rules of one epoch.
type storedRevision struct {
	epoch    stores.Epoch
	revision *bundles.Revision
	err      error
}

// setView is called with the write lock held.
func (c *Core) setView(v *View) {
	c.marked.Store(nil)
	c.view.Store(v)
}

// sharedView is [Core.View] for a state that other processes write to.
func (c *Core) sharedView(ctx context.Context) (*View, error) {
	mark, err := c.Peers.Latest(ctx)
	if err != nil {
		return nil, err
	}
	if v := c.marked.Load(); v != nil && v.mark == mark {
		return v.View, nil
	}
	if c.view.Load() == nil {
		return c.firstSharedView(ctx)
	}
	c.writing.Lock()
	defer c.writing.Unlock()
	return c.load(ctx)
}

func (c *Core) firstSharedView(ctx context.Context) (*View, error) {
	if err := c.Loader.Seed(ctx); err != nil {
		return nil, err
	}
	c.writing.Lock()
	isFirst := c.view.Load() == nil
	_, err := c.load(ctx)
	c.writing.Unlock()
	if err == nil && isFirst && c.Serving {
		c.Go(c.followPeers)
		c.Go(c.announce)
		err = c.Locked(ctx, func(v *View) error { // the last process to change the rules may have died before it was done
			c.entered(ctx, v)
			return nil
		})
		c.Compact()
	}
	if err != nil {
		return nil, err
	}
	if isFirst {
		c.Loader.LookForNewer(ctx)
	}
	return c.sharedView(ctx)
}

// catchUp brings the view in line with what the other processes have written. It is called with the write lock held.
// It tells no subscriber: the process that made a change has done so, under the newest rules.
func (c *Core) catchUp(ctx context.Context) (*View, error) {
	ctx = context.WithoutCancel(ctx) // other requests wait for the same work
	for {
		mark, old := c.Peers.Reached(), c.view.Load()
		if v := c.marked.Load(); v != nil && v.mark == mark {
			return v.View, nil
		}
		v, err := c.viewAfter(ctx, old, mark)
		if now := c.Peers.Reached(); now.Rules != mark.Rules || now.Suspensions != mark.Suspensions {
			continue // the cards may be newer than these rules
		} else if err != nil {
			return nil, c.cannotCatchUp(err)
		}
		c.Peers.Classify(v.Model)
		c.setView(v)
		mark.Cards = v.Cards.Position()
		c.marked.Store(&markedView{v, mark})
		c.served.Store(&mark)
		c.tendAfter(old, v)
		return v, nil
	}
}

func (c *Core) cannotCatchUp(cause error) error {
	if errors.Is(cause, stores.ErrUnsure) {
		return cause
	}
	if cause.Error() != c.lastFailure {
		c.lastFailure = cause.Error()
		c.Log.Error("requests are refused, because this process cannot use what another has stored", "error", cause)
	}
	return fmt.Errorf("%w\n%v", stores.ErrUnsure, cause) //nolint:errorlint // the cause's kind is not this caller's doing
}

func (c *Core) viewAfter(ctx context.Context, old *View, mark stores.Mark) (v *View, err error) {
	v = &View{old.Rules, old.Cards}
	written := old.Written
	if mark.Rules != old.Epoch {
		if written, err = c.StoredRevision(ctx, old.Written); err != nil {
			return nil, err
		}
	}
	if mark.Rules != old.Epoch || !maps.Equal(old.Suspended, old.FallOn(c.AllSuspensions())) {
		if v.Rules, err = c.RulesInForce(ctx, written); err != nil {
			return nil, err
		}
		if v.Epoch = mark.Rules; v.ID == old.ID {
			v.LoadedAt = old.LoadedAt
		}
		v.Inherit(old.Rules)
	}
	if v.Cards, err = c.cardsUnder(ctx, old, written.Model); err == nil && v.Cards == old.Cards && v.Rules == old.Rules {
		return old, nil
	}
	return v, err
}

// cardsUnder tries both orders, because new cards may have an id that the old rules lack, and old cards one that the new lack.
func (c *Core) cardsUnder(ctx context.Context, old *View, model *access.Model) (*catalog.Snapshot, error) {
	if model == old.Written.Model {
		return old.Cards.Follow(ctx)
	}
	if cards, err := old.Cards.Under(model); err == nil {
		return cards.Follow(ctx)
	}
	if cards, err := old.Cards.Follow(ctx); err == nil {
		return cards.Under(model)
	}
	return c.Catalog.Snapshot(model)
}

// StoredRevision compiles the rules that are in force among the peers. Their tests have passed, and only the calendar
// could fail them now. It is called with the write lock held.
func (c *Core) StoredRevision(ctx context.Context, earlier *bundles.Revision) (*bundles.Revision, error) {
	if c.stored != nil && c.stored.epoch == c.Peers.Reached().Rules {
		return c.stored.revision, c.stored.err
	}
	source, epoch, err := c.Rules.Get()
	if err != nil {
		return nil, err
	} else if source == nil {
		return nil, ErrNoRules
	}
	revision, err := source.CompileAfter(ctx, earlier)
	if err != nil {
		err = fmt.Errorf("the rules in force cannot be compiled: a newer dopusk may have put them there\n%w", err)
	}
	if ctx.Err() == nil {
		c.stored = &storedRevision{epoch, revision, err}
	}
	return revision, err
}

// tendAfter starts the background work that a change of the view calls for.
func (c *Core) tendAfter(old, v *View) {
	if v.Cards.NeedsMerge() {
		c.mergeSoon()
	}
	if v.Rules != old.Rules {
		close(old.replaced)
	}
	switch {
	case !c.Serving:
	case v.Rules != old.Rules:
		c.Go(v.warm)
	case !v.Cards.SharesRowsWith(old.Cards):
		c.Go(func(ctx context.Context) { v.warmAfter(ctx, old.Cards) })
	}
}

// lockPeers keeps other processes from writing. It comes before the write lock, which readers may need meanwhile.
func (c *Core) lockPeers(ctx context.Context) (unlock func(), err error) {
	if c.Peers == nil {
		return func() {}, nil
	}
	return c.Peers.Lock(ctx)
}

// followPeers keeps an idle server current, so that its next request and its long polls need not wait.
func (c *Core) followPeers(ctx context.Context) {
	every(ctx, 200*time.Millisecond, func() { _, _ = c.View(ctx) }) // a failure has been logged
}

func (c *Core) announce(ctx context.Context) {
	every(ctx, time.Second, func() { _ = c.Peers.Announce(ctx, *c.served.Load()) }) // the others see the silence
}

func every(ctx context.Context, period time.Duration, work func()) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for ctx.Err() == nil {
		work()
		select {
		case <-ctx.Done():
		case <-ticker.C:
		}
	}
}
