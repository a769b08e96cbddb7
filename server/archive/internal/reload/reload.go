// Package reload reads the rules from their folder or branch, and puts each good revision in force.
package reload

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/stores"
)

// A Feed is what is known of the newest rules, which may not be those in force.
type Feed struct {
	*core.Core
	Origin bundles.Origin

	refusal atomic.Pointer[error] // why they are not, or nil
	refused atomic.Int64
	first   *bundles.Revision // read before there was a view; the write lock guards it

	looking sync.Mutex // guards the rest
	newest  *bundles.Source
	fault   error             // of newest
	retry   time.Time         // when to try newest again: cards that stood in its way may have changed
	agreed  string            // the last revision that was both in force and the newest
	ahead   *bundles.Revision // compiled while a reload waits for the folder to settle; never in force itself
}

// Refusal is why the newest rules are not in force, or nil.
func (f *Feed) Refusal() error {
	if err := f.refusal.Load(); err != nil {
		return *err
	}
	return nil
}

// Refused counts the revisions that were.
func (f *Feed) Refused() int64 { return f.refused.Load() }

// Watch takes up each change of the rules until ctx ends.
func (f *Feed) Watch(ctx context.Context) {
	f.Origin.Watch(ctx, func() { f.Reload(ctx) })
}

// CatchUp is for a command that may follow an edit at once. It does not wait on a remote.
func (f *Feed) CatchUp(ctx context.Context) {
	if f.Serving && !f.Origin.IsRemote() {
		f.Reload(ctx)
	}
	_ = f.Fresh(ctx) // the command's own calls tell of a failure
}

// Reload puts the newest rules in force, whole, or else leaves the old ones and records why.
// Requests that read go on meanwhile.
func (f *Feed) Reload(ctx context.Context) {
	if _, err := f.View(ctx); err != nil { // the first may call this itself
		return
	}
	f.looking.Lock()
	defer f.looking.Unlock()
	_ = f.reload(ctx) // it is kept as the refusal
}

// reload starts again if another process puts rules in force meanwhile, for those may be newer than what it has read.
func (f *Feed) reload(ctx context.Context) error {
	for {
		v, err := f.View(ctx)
		if err != nil {
			return err
		}
		switch err = f.reloadAfter(ctx, v); {
		case ctx.Err() != nil:
			f.newest = nil
			return ctx.Err()
		case !errors.Is(err, stores.ErrOvertaken):
			f.setRefusal(err, v.ID)
			return err
		}
	}
}

func (f *Feed) reloadAfter(ctx context.Context, v *core.View) error {
	defer func() { f.ahead = nil }()
	source, err := f.Origin.Next(ctx, cmp.Or(f.newest, v.Source), func(unsettled *bundles.Source) {
		defer f.Urgently()()
		if f.ahead, _ = unsettled.CompileAfter(ctx, v.Written); f.ahead != nil { // a fault counts only if it is still there once they have settled
			_, _ = f.ahead.ProveOver(ctx, v.Written, f.Now()) // it remembers what holds
		}
	})
	switch {
	case err != nil:
	case source.ID() == v.ID:
		f.newest, f.agreed = nil, v.ID
	case source == f.newest && time.Now().Before(f.retry):
		err = f.fault
	default:
		start := time.Now()
		err = f.swap(ctx, source, v)
		if f.newest, f.fault, f.retry = source, err, time.Now(); err != nil && !isPassing(err) {
			f.retry = f.retry.Add(20 * time.Since(start))
		}
	}
	return err
}

// setRefusal logs a cause once, however often it is met.
func (f *Feed) setRefusal(err error, serving string) {
	if err == nil {
		f.refusal.Store(nil)
		return
	}
	switch before := f.refusal.Swap(&err); {
	case before != nil && (*before).Error() == err.Error():
	case errors.Is(err, bundles.ErrUnreachable):
		f.Log.Warn("the newest rules could not be fetched", "serving", serving, "error", err)
	case isPassing(err):
		f.Log.Warn("the newest rules could not be stored yet", "serving", serving, "error", err)
	default:
		f.refused.Add(1)
		f.Log.Error("the newest rules were refused", "serving", serving, "error", f.CloseRecord(f.NewRecord("revision", core.Caller{}, nil), err))
	}
}

// swap classifies the cards, if it must, while writes go on. The view is one from before the source was read.
func (f *Feed) swap(ctx context.Context, source *bundles.Source, before *core.View) error {
	if err := f.checkNotBehind(ctx, source, before); err != nil {
		return err
	}
	defer f.Urgently()()
	revision, err := f.admit(ctx, source)
	if err != nil {
		return err
	}
	var cards *catalog.Snapshot
	return f.LockedAfter(ctx, func(old *core.View) (err error) {
		if old.Epoch != before.Epoch {
			return stores.ErrOvertaken
		}
		if cards == nil {
			cards, err = old.Cards.Under(revision.Model)
		} else {
			cards, err = old.Cards.ClassifiedAs(cards)
		}
		return err
	}, func(old *core.View) error {
		rules, err := f.RulesInForce(ctx, revision)
		if err != nil {
			return err
		}
		v := &core.View{Rules: rules, Cards: cards}
		v.Inherit(old.Rules)
		if f.Peers != nil {
			f.Leave(ctx) // the others answer under the new rules from their commit on
		}
		if err := f.recordRevision(v, old.Model, "before", old.ID); err != nil { // a full disk must not block a revocation
			f.Log.Error("the new revision is not in the audit log", "error", err)
		}
		if f.Peers == nil {
			f.keep(v.Rules, old.Epoch)
		} else if v.Epoch, err = old.Epoch+1, f.Peers.PutRules(ctx, revision, old.Epoch); err != nil {
			return err
		}
		f.agreed = v.ID
		f.refusal.Store(nil)
		f.SetRevision(ctx, v)
		f.proveRest(revision, old.Written)
		f.Log.Info("new rules are in force", "revision", revision.ID)
		return nil
	})
}

// keep stores the rules, and gives them their epoch.
func (f *Feed) keep(rules *core.Rules, after stores.Epoch) {
	rules.Epoch = after + 1
	if err := f.Rules.Put(rules.Source, after); err != nil {
		f.Log.Error("the rules were not kept for a restart", "error", err)
		rules.Epoch, _ = f.Rules.Epoch() // if that fails too, so does the next Put, which then asks again
	}
}
