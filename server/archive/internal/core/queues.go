package core

import (
	"context"
	"runtime"
	"sync"
)

// Queues outlive a revision. Whoever needs a turn in both takes the one for listing first.
type Queues struct {
	Listing    Queue // for any work that grows with the catalog or the staff
	Evaluating Queue
}

// A Queue lets each caller use all the cores but one for one kind of work. The rest of its requests sleep,
// so that the scheduler never has a flood of them ahead of someone else's.
type Queue struct {
	byParty sync.Map // to its Turn; there are no more parties than staff and applications
}

// A party is a caller, whichever of its tokens, sessions and addresses it comes by.
type party struct{ app, user string }

// TurnsEach is how many turns one caller can have at once.
func TurnsEach() int { return max(1, runtime.GOMAXPROCS(0)-1) }

// Take waits behind the caller's own earlier requests, and no others.
func (q *Queue) Take(ctx context.Context, caller Caller) (Turn, error) {
	who := party{caller.App, caller.User}
	known, ok := q.byParty.Load(who)
	if !ok {
		known, _ = q.byParty.LoadOrStore(who, make(Turn, TurnsEach()))
	}
	select {
	case known.(Turn) <- struct{}{}:
		return known.(Turn), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// A Turn is a caller's leave to work.
type Turn chan struct{}

// End lets the caller's next request in.
func (t Turn) End() { <-t }
