package core

import (
	"context"
	"sync"
	"sync/atomic"

	"dopusk/data/catalog"
)

// background runs the work that no request waits for, until the archive is closed.
type background struct {
	mu      sync.Mutex // guards the next three
	ctx     context.Context
	cancel  context.CancelFunc
	stopped bool
	running sync.WaitGroup

	merging, compacting job
}

func (b *background) start(work func(context.Context)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.stopped {
		return
	}
	if b.ctx == nil {
		b.ctx, b.cancel = context.WithCancel(context.Background())
	}
	ctx := b.ctx
	b.running.Go(func() { work(ctx) })
}

func (b *background) stop() {
	b.mu.Lock()
	if b.stopped = true; b.cancel != nil {
		b.cancel()
	}
	b.mu.Unlock()
	b.running.Wait()
}

// A job runs once at a time, and once more if it was asked for meanwhile.
type job struct{ asked atomic.Int64 }

func (b *background) ask(j *job, work func(context.Context)) {
	if j.asked.Add(1) > 1 {
		return
	}
	b.start(func(ctx context.Context) {
		for asked := j.asked.Load(); asked > 0; asked = j.asked.Add(-asked) {
			work(ctx)
		}
	})
}

// Go runs work that Close cancels and waits for.
func (c *Core) Go(work func(context.Context)) { c.background.start(work) }

// AwaitBackground returns once there is no such work. No operation may run meanwhile.
func (c *Core) AwaitBackground() { c.background.running.Wait() }

// mergeSoon merges the index's segments. A failure loses nothing, and the next call tries again.
func (c *Core) mergeSoon() {
	c.background.ask(&c.background.merging, func(ctx context.Context) {
		if err := c.merge(ctx); err != nil && ctx.Err() == nil {
			c.Log.Warn("the index's segments were not merged", "error", err)
		}
	})
}

// Compact frees, in the background, the room of the cards that an import replaced or gave up.
func (c *Core) Compact() {
	c.background.ask(&c.background.compacting, func(ctx context.Context) {
		if !c.Serving { // a server goes on at its next start, but after a command there may be none
			ctx = context.WithoutCancel(ctx)
		}
		if err := c.Cards.Compact(ctx); err != nil && ctx.Err() == nil {
			c.Log.Warn("the catalog's old cards were not freed", "error", err)
		}
	})
}

func (c *Core) merge(ctx context.Context) error {
	for v := c.view.Load(); v.Cards.NeedsMerge(); v = c.view.Load() {
		merge, err := v.Cards.MergeDue(ctx)
		if err != nil {
			return err
		}
		if c.Serving { // or the next requests would do a part of the merge's work
			(&View{v.Rules, merge.Into(v.Cards)}).warmAfter(ctx, v.Cards)
		}
		var merged *catalog.Snapshot
		err = c.prepared(ctx, c.lockedHere, func(v *View) error {
			merged = merge.Into(v.Cards)
			return ctx.Err()
		}, func(v *View) error {
			c.setView(&View{v.Rules, merged})
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// warmAfter is [View.warm] for a view that has the same rules as an earlier one.
func (v *View) warmAfter(ctx context.Context, earlier *catalog.Snapshot) {
	if v.Cards.SharesRowsWith(earlier) {
		_ = v.Cards.PrepareSearch()
	} else {
		v.warm(ctx)
	}
}

// warm does what the first search, and each rule's first user, would otherwise wait for.
// It leaves any error for their requests to report.
func (v *View) warm(ctx context.Context) {
	_ = v.Cards.PrepareSearch()
	for row := range v.Policy.MapRows(ctx) {
		if !v.Cards.PrepareRow(row) || ctx.Err() != nil {
			return
		}
		select {
		case <-v.replaced: // the next revision inherits what is done, and does the rest
			return
		default:
		}
	}
}
