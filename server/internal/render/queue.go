package render

import (
	"context"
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
