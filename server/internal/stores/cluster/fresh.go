package cluster

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"dopusk/server/internal/stores"
)

// No process takes a commit in, its own included, until `settle` after it has seen it in the database. So nobody
// acknowledges a commit, or answers from it, sooner than `settle` after it was made. And so a read of the log's end is good
// for every request that arrives less than `settle` after the read was sent, or before that.
//
// No clocks are compared, nobody is waited for, and a process that was paused finds its last read too old.
// All that share a database must agree on settle, so another value needs a new version of the schema.
const (
	settle = 1500 * time.Microsecond
	lease  = settle * 99 / 100 // clocks may run at slightly different rates
)

// A reading is one look at the log's end, with the taking in of what it finds.
type reading struct {
	sent time.Time
	done chan struct{}
	err  error
}

// freshness lets all who wait share one reading.
type freshness struct {
	read func() error

	last    atomic.Pointer[reading] // that succeeded
	mu      sync.Mutex
	running *reading
}

// covers also goes by the wall clock, because the other one stands still while a machine is suspended.
func (r *reading) covers(arrival time.Time, lease time.Duration) bool {
	return r != nil && arrival.Sub(r.sent) < lease && time.Duration(arrival.UnixNano()-r.sent.UnixNano()) < settle+time.Millisecond
}

// await returns once a reading has succeeded that was sent after the call, or less than the lease before it.
func (f *freshness) await(ctx context.Context, lease time.Duration) error {
	arrival := time.Now()
	for !f.last.Load().covers(arrival, lease) {
		r, own := f.join()
		if own {
			f.run(r)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-r.done:
		}
		if own || r.err != nil && r.sent.After(arrival) {
			return r.err
		}
	}
	return nil
}

func (f *freshness) join() (r *reading, own bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if own = f.running == nil; own {
		f.running = &reading{sent: time.Now(), done: make(chan struct{}), err: stores.ErrUnsure} // which stays if read panics
	}
	return f.running, own
}

func (f *freshness) run(r *reading) {
	defer func() {
		f.mu.Lock()
		f.running = nil
		f.mu.Unlock()
		close(r.done)
	}()
	if r.err = f.read(); r.err == nil {
		f.last.Store(r)
	}
}
