package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"dopusk/bundles"
	"dopusk/data/catalog"
)

// A feed is what is known of the newest rules, which may not be those in force.
type feed struct {
	origin  bundles.Origin
	refusal atomic.Pointer[error] // why they are not, or nil
	refused atomic.Int64

	looking sync.Mutex // guards the rest
	newest  *bundles.Source
	fault   error             // of newest
	retry   time.Time         // when to try newest again: cards that stood in its way may have changed
	ahead   *bundles.Revision // compiled while a reload waits for the folder to settle; never in force itself
}

// load makes the first view. A server falls back on the rules that last served.
func (a *Archive) load(ctx context.Context) (*view, error) {
	stored := sync.OnceValues(a.catalog.Read)
	a.background.Go(func() { _, _ = stored() }) // while the rules load; firstView reports any error
	v, err := a.loadNewest(ctx, stored)
	if err == nil || !a.options.Serving || ctx.Err() != nil {
		return v, err
	}
	kept, fault := a.kept.Get()
	if kept == nil || a.options.Ref != "" && kept.Commit == "" {
		return nil, errors.Join(err, fault)
	}
	revision, fault := kept.Compile(ctx) // its tests have passed, and only the calendar could fail them now
	if fault == nil {
		v, fault = a.firstView(revision, stored)
	}
	switch {
	case fault != nil && fault.Error() == err.Error():
		return nil, err
	case fault != nil:
		return nil, fmt.Errorf("%w\nthe rules that last served cannot be used either:\n%w", err, fault)
	}
	a.setRefusal(err, v.ID)
	return v, a.recordDeed("revision", Caller{}, v)
}

func (a *Archive) loadNewest(ctx context.Context, stored func() (catalog.Unclassified, error)) (*view, error) {
	source, err := a.feed.origin.Read(ctx)
	if err != nil {
		return nil, err
	}
	revision, err := a.admit(ctx, source)
	if err != nil {
		return nil, err
	}
	v, err := a.firstView(revision, stored)
	if err == nil && a.options.Serving {
		a.keep(source)
		a.settleRequests(v)
		err = a.recordDeed("revision", Caller{}, v)
	}
	return v, err
}

func (a *Archive) firstView(revision *bundles.Revision, stored func() (catalog.Unclassified, error)) (*view, error) {
	unclassified, err := stored()
	if err != nil {
		return nil, err
	}
	cards, err := unclassified.Under(revision.Model)
	if err != nil {
		return nil, err
	}
	return &view{newRules(revision, a.options.Now(), &a.counters, &a.lanes), cards}, nil
}

func (a *Archive) admit(ctx context.Context, source *bundles.Source) (*bundles.Revision, error) {
	var earlier *bundles.Revision
	if v := a.view.Load(); v != nil {
		earlier = cmp.Or(a.feed.ahead, v.Revision)
	}
	revision, warnings, err := source.AdmitAfter(ctx, earlier, a.options.Now())
	for _, warning := range warnings {
		a.options.Log.Warn("a test depends on the day", "test", warning.String())
	}
	return revision, err
}

func (a *Archive) keep(source *bundles.Source) {
	if err := a.kept.Put(source); err != nil {
		a.options.Log.Error("the rules were not kept for a restart", "error", err)
	}
}

// Watch takes up each change of the rules until ctx ends.
func (a *Archive) Watch(ctx context.Context) {
	a.feed.origin.Watch(ctx, func() { a.Reload(ctx) })
}

// CatchUp is for a command that may follow an edit at once. It does not wait on a remote.
func (a *Archive) CatchUp(ctx context.Context) {
	if a.options.Serving && !a.feed.origin.IsRemote() {
		a.Reload(ctx)
	}
}

// Reload puts the newest rules in force, whole, or else leaves the old ones and records why.
// Requests that read go on meanwhile.
func (a *Archive) Reload(ctx context.Context) {
	f := &a.feed
	f.looking.Lock()
	defer f.looking.Unlock()
	v, err := a.current(ctx)
	if err != nil {
		return
	}
	defer func() { f.ahead = nil }()
	source, err := f.origin.Next(ctx, cmp.Or(f.newest, v.Source), func(unsettled *bundles.Source) {
		f.ahead, _ = unsettled.CompileAfter(ctx, v.Revision) // a fault counts only if it is still there once they have settled
	})
	switch {
	case err != nil:
	case source.ID() == v.ID:
		f.newest = nil
	case source == f.newest && time.Now().Before(f.retry):
		err = f.fault
	default:
		start := time.Now()
		err = a.swap(ctx, source)
		f.newest, f.fault, f.retry = source, err, time.Now().Add(20*time.Since(start))
	}
	if ctx.Err() != nil {
		f.newest = nil
		return
	}
	a.setRefusal(err, v.ID)
}

func (a *Archive) swap(ctx context.Context, source *bundles.Source) error {
	revision, err := a.admit(ctx, source)
	if err != nil {
		return err
	}
	old, done, err := a.beginWrite(ctx)
	if err != nil {
		return err
	}
	defer done()
	cards, err := old.cards.Under(revision.Model)
	if err != nil {
		return err
	}
	v := &view{newRules(revision, a.options.Now(), &a.counters, &a.lanes), cards}
	v.inherit(old.rules)
	if err := a.recordDeed("revision", Caller{}, v, "before", old.ID); err != nil { // a full disk must not block a revocation
		a.options.Log.Error("the new revision is not in the audit log", "error", err)
	}
	a.keep(source)
	a.feed.refusal.Store(nil)
	a.forgetLapsed(ctx, old) // again, for a sign-in that was under way when those rules came
	a.view.Store(v)
	close(old.replaced)
	a.prepare(v)
	a.forgetLapsed(ctx, v)
	a.settleRequests(v)
	a.options.Log.Info("new rules are in force", "revision", revision.ID)
	return nil
}

// setRefusal logs a cause once, however often it is met.
func (a *Archive) setRefusal(err error, serving string) {
	if err == nil {
		a.feed.refusal.Store(nil)
		return
	}
	switch before := a.feed.refusal.Swap(&err); {
	case before != nil && (*before).Error() == err.Error():
	case errors.Is(err, bundles.ErrUnreachable):
		a.options.Log.Warn("the newest rules could not be fetched", "serving", serving, "error", err)
	default:
		a.feed.refused.Add(1)
		a.options.Log.Error("the newest rules were refused", "serving", serving, "error", a.closeRecord(a.newRecord("revision", Caller{}, nil), err))
	}
}
