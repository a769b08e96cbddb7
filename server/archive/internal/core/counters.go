package core

import (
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

// Timings are a cumulative histogram.
type Timings struct {
	Count  uint64
	Total  time.Duration
	Within map[time.Duration]uint64
}

// Counters outlive a revision.
type Counters struct {
	allowed, denied        atomic.Uint64
	scopeHits, scopeMisses atomic.Uint64
	evaluations            [len(evaluationBounds) + 1]atomic.Uint64 // by the first bound that holds them
	evaluating             atomic.Int64                             // nanoseconds
}

// Decided counts a decision.
func (c *Counters) Decided(allow bool) {
	if allow {
		c.allowed.Add(1)
	} else {
		c.denied.Add(1)
	}
}

func (c *Counters) evaluatedSince(start time.Time) {
	took := time.Since(start)
	bucket, _ := slices.BinarySearch(evaluationBounds[:], took)
	c.evaluations[bucket].Add(1)
	c.evaluating.Add(int64(took))
}

func (c *Counters) timings() Timings {
	t := Timings{Total: time.Duration(c.evaluating.Load()), Within: map[time.Duration]uint64{}}
	for i, bound := range evaluationBounds {
		t.Count += c.evaluations[i].Load()
		t.Within[bound] = t.Count
	}
	t.Count += c.evaluations[len(evaluationBounds)].Load()
	return t
}

// Counts are since the archive was opened.
type Counts struct {
	Allowed, Denied        uint64
	ScopeHits, ScopeMisses uint64
	Evaluations            Timings
}

// Read returns the counts so far.
func (c *Counters) Read() Counts {
	return Counts{c.allowed.Load(), c.denied.Load(), c.scopeHits.Load(), c.scopeMisses.Load(), c.timings()}
}
