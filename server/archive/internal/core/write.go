package core

import (
	"context"
	"sync"

	"dopusk/data/catalog"
)

// Locked runs write on the view in force, which nobody else replaces meanwhile. Every other write and every reload
// waits for it, so its time must not grow with the catalog.
func (c *Core) Locked(ctx context.Context, write func(*View) error) error {
	if c.Peers != nil {
		if _, err := c.View(ctx); err != nil { // so that the long part of catching up holds up no other process
			return err
		}
	}
	unlock, err := c.lockPeers(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	return c.lockedHere(ctx, write)
}

// lockedHere is [Core.Locked] for a change of this process's view alone.
func (c *Core) lockedHere(ctx context.Context, write func(*View) error) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	v, err := c.load(ctx)
	if err != nil {
		return err
	} else if c.Peers != nil {
		return write(v)
	}
	// There is nothing new, unless a commit succeeded though it reported an error. A store that cannot be read must not
	// stop new rules, and it refuses a commit on cards that are behind.
	if cards, err := v.Cards.Follow(ctx); err == nil && cards != v.Cards {
		c.SetCards(cards)
	}
	return write(c.view.Load())
}

// LockedAfter is [Core.Locked] for a write that needs long work on the view. Prepare does that work with no lock,
// and remembers it: its second call, and its third under the lock, have only what changed meanwhile to do.
func (c *Core) LockedAfter(ctx context.Context, prepare, write func(*View) error) error {
	return c.prepared(ctx, c.Locked, prepare, write)
}

func (c *Core) prepared(ctx context.Context, locked func(context.Context, func(*View) error) error, prepare, write func(*View) error) error {
	for range 2 {
		v, err := c.View(ctx)
		if err == nil {
			err = prepare(v)
		}
		if err != nil {
			return err
		}
	}
	return locked(ctx, func(v *View) error {
		if err := prepare(v); err != nil {
			return err
		}
		return write(v)
	})
}

// LockedUnread is [Core.Locked] for a command that stores a small batch and needs no index: its view has read no cards,
// and never comes into force. It does nothing if the archive has an index, or is about to need one.
func (c *Core) LockedUnread(ctx context.Context, write func(*View) error) (done bool, err error) {
	if c.Serving || c.Peers != nil {
		return false, nil
	}
	c.writing.Lock()
	defer c.writing.Unlock()
	if c.view.Load() != nil {
		return false, nil
	}
	rules, err := c.Loader.FirstRules(ctx)
	if err != nil {
		return true, err
	}
	cards, err := c.Catalog.Unread(ctx, rules.Model)
	if err != nil {
		return true, err
	}
	return true, write(&View{rules, cards})
}

// SetCards puts other cards in force. It is called with the write lock held.
func (c *Core) SetCards(cards *catalog.Snapshot) {
	c.setView(&View{c.view.Load().Rules, cards})
	if cards.NeedsMerge() {
		c.mergeSoon()
	}
}

// SetImported is [Core.SetCards] after a batch.
func (c *Core) SetImported(cards *catalog.Snapshot) {
	before := c.view.Load().Cards
	c.SetCards(cards)
	if v := c.view.Load(); c.Serving {
		c.Go(func(ctx context.Context) { v.warmAfter(ctx, before) })
	}
}

// SetRevision puts other rules in force. It is called with the write lock held.
func (c *Core) SetRevision(ctx context.Context, v *View) {
	old := c.view.Load()
	if c.Peers == nil { // else the change is stored already, and others may have done what the old view would undo
		c.Leave(ctx)
	}
	c.setView(v)
	close(old.replaced)
	c.entered(ctx, v)
}

// Leave tells the subscribers that the view is about to be replaced. It is called with the write lock held.
func (c *Core) Leave(ctx context.Context) {
	for _, s := range c.subscribers {
		if s.Leaving != nil {
			s.Leaving(ctx, c.view.Load())
		}
	}
}

func (c *Core) entered(ctx context.Context, v *View) {
	if c.Serving {
		c.Go(v.warm)
	}
	for _, s := range c.subscribers {
		if s.Entered != nil {
			s.Entered(ctx, v)
		}
	}
}

// Together runs a change of credentials with its audit records, so that a backup has all of it or none.
// Any number run at once. The change must take neither the write lock nor this one.
func (c *Core) Together(change func() error) error {
	c.together.RLock()
	defer c.together.RUnlock()
	return change()
}

// Pause keeps every store but the audit log from changing, until resume is first called. That must be at once.
// Of other processes' writes it stops only those of cards, rules and suspensions.
func (c *Core) Pause(ctx context.Context) (resume func(), err error) {
	unlock, err := c.lockPeers(ctx)
	if err != nil {
		return nil, err
	}
	c.writing.Lock()
	c.together.Lock()
	return sync.OnceFunc(func() {
		c.together.Unlock()
		c.writing.Unlock()
		unlock()
	}), nil
}
