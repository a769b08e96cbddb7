package archive

import (
	"context"
	"slices"
	"sync/atomic"
	"time"
)

// evaluationBounds end at the policy's deadline.
var evaluationBounds = [...]time.Duration{
	100 * time.Microsecond, 250 * time.Microsecond, 500 * time.Microsecond,
	time.Millisecond, 2500 * time.Microsecond, 5 * time.Millisecond,
	10 * time.Millisecond, 25 * time.Millisecond, 50 * time.Millisecond,
	100 * time.Millisecond, 250 * time.Millisecond, 500 * time.Millisecond,
	time.Second, 2 * time.Second,
}

// Stats are the status, and counts since the archive was opened.
type Stats struct {
	Status
	RevisionAge      time.Duration
	RefusedRevisions int64
	AuditWritable    bool

	Allowed, Denied uint64

	ScopeHits, ScopeMisses uint64
	Scopes                 int    // in the cache now
	ScopeBytes             uint64 // the same
	Evaluations            Timings
}

// Timings are a cumulative histogram.
type Timings struct {
	Count  uint64
	Total  time.Duration
	Within map[time.Duration]uint64
}

// Stats is for admins and applications, as [Archive.Status] is.
func (a *Archive) Stats(ctx context.Context, caller Caller) (Stats, error) {
	v, err := a.current(ctx)
	if err == nil {
		err = v.oversee(ctx, caller, "see the metrics")
	}
	if err != nil {
		return Stats{}, err
	}
	c := &a.counters
	return Stats{
		Status: a.statusOf(v), RevisionAge: a.options.Now().Sub(v.loadedAt), RefusedRevisions: a.feed.refused.Load(),
		AuditWritable: a.audit.Writable(),
		Allowed:       c.allowed.Load(), Denied: c.denied.Load(),
		ScopeHits: c.scopeHits.Load(), ScopeMisses: c.scopeMisses.Load(),
		Scopes: v.scopes.EstimatedSize(), ScopeBytes: v.scopes.WeightedSize(),
		Evaluations: c.timings(),
	}, nil
}

// counters outlive a revision.
type counters struct {
	allowed, denied        atomic.Uint64
	scopeHits, scopeMisses atomic.Uint64
	evaluations            [len(evaluationBounds) + 1]atomic.Uint64 // by the first bound that holds them
	evaluating             atomic.Int64                             // nanoseconds
}

func (c *counters) decided(allow bool) {
	if allow {
		c.allowed.Add(1)
	} else {
		c.denied.Add(1)
	}
}

func (c *counters) evaluatedSince(start time.Time) {
	took := time.Since(start)
	bucket, _ := slices.BinarySearch(evaluationBounds[:], took)
	c.evaluations[bucket].Add(1)
	c.evaluating.Add(int64(took))
}

func (c *counters) timings() Timings {
	t := Timings{Total: time.Duration(c.evaluating.Load()), Within: map[time.Duration]uint64{}}
	for i, bound := range evaluationBounds {
		t.Count += c.evaluations[i].Load()
		t.Within[bound] = t.Count
	}
	t.Count += c.evaluations[len(evaluationBounds)].Load()
	return t
}
