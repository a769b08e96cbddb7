package render

import (
	"context"
	"sync"
)

const maxWaiting = 16

// A queue lets a few jobs work and a few more wait, and turns the rest away.
type queue struct {
	admitted, working chan struct{}
}

func newQueue(jobs int) *queue {
	return &queue{make(chan struct{}, jobs+maxWaiting), make(chan struct{}, jobs)}
}

func (q *queue) enter(ctx context.Context) error {
	select {
	case q.admitted <- struct{}{}:
	default:
		return ErrBusy
	}
	ctx, cancel := context.WithTimeoutCause(ctx, maxWait, ErrBusy)
	defer cancel()
	select {
	case q.working <- struct{}{}:
		return nil
	case <-ctx.Done():
		<-q.admitted
		return context.Cause(ctx)
	}
}

func (q *queue) leave() {
	<-q.working
	<-q.admitted
}

// claims are the pages that are being drawn.
type claims struct{ held sync.Map } // of a pageKey with no size, to a channel that is closed on release

// take waits for whoever is drawing the same page, which will then be kept.
func (c *claims) take(ctx context.Context, key pageKey) (release func(), err error) {
	for done := make(chan struct{}); ; {
		other, taken := c.held.LoadOrStore(key, done)
		if !taken {
			return func() { c.held.Delete(key); close(done) }, nil
		}
		select {
		case <-other.(chan struct{}):
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}
