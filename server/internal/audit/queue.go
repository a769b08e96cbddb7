package audit

import (
	"errors"
	"runtime"
	"sync"
)

// patience is how many writes in a row may wait for company and get none, before writes stop waiting.
const patience = 8

// A queue lets callers that come together share one write, which costs more than the rest of a decision.
type queue struct {
	writing sync.Mutex // taken before mu

	mu      sync.Mutex
	open    *group // the one that callers join; nil if the next caller starts one
	joined  []byte // the records of those who have joined it
	pending int    // groups that have not been written yet
	waits   int    // what is left of the patience
}

// A group is the callers that share a write, and its result.
type group struct {
	written sync.WaitGroup
	err     error
}

var errNotWritten = errors.New("the audit log cannot be written: the write was broken off")

// share returns the result of a call of write that included the records. It may append to them.
func (q *queue) share(records []byte, write func([]byte) error) error {
	q.mu.Lock()
	if q.pending > 0 {
		q.waits = patience
	}
	if g := q.open; g != nil {
		q.joined = append(q.joined, records...)
		q.mu.Unlock()
		g.written.Wait()
		return g.err
	}
	g := &group{err: errNotWritten} // which stays if write panics
	g.written.Add(1)
	wait := q.waits > 0
	q.open, q.pending, q.waits = g, q.pending+1, max(0, q.waits-1)
	q.mu.Unlock()

	if wait { // requests that are ready to run get as far as here; a lone caller is not held up
		runtime.Gosched()
	}
	q.writing.Lock()
	defer q.finish(g)
	g.err = write(q.close(records))
	return g.err
}

// close ends the joining, and adds the records of those who joined.
func (q *queue) close(records []byte) []byte {
	q.mu.Lock()
	defer q.mu.Unlock()
	records = append(records, q.joined...)
	q.open, q.joined = nil, q.joined[:0]
	return records
}

func (q *queue) finish(g *group) {
	q.writing.Unlock()
	q.mu.Lock()
	q.pending--
	q.mu.Unlock()
	g.written.Done()
}
