package archive

import (
	"context"
	"runtime"
	"sync"
)

// A party is a caller, whichever of its tokens, sessions and addresses it comes by.
type party struct{ app, user string }

func (c Caller) party() party { return party{c.App, c.User} }

// turns let each party use all the cores but one for one kind of work. The rest of its requests sleep,
// so that the scheduler never has a flood of them ahead of someone else's.
type turns struct {
	byParty sync.Map // to its turn; there are no more parties than staff and applications
}

func turnsEach() int { return max(1, runtime.GOMAXPROCS(0)-1) }

// take waits behind the party's own earlier requests, and no others.
func (t *turns) take(ctx context.Context, who party) (turn, error) {
	known, ok := t.byParty.Load(who)
	if !ok {
		known, _ = t.byParty.LoadOrStore(who, make(turn, turnsEach()))
	}
	select {
	case known.(turn) <- struct{}{}:
		return known.(turn), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

type turn chan struct{}

func (t turn) end() { <-t }

// lanes outlive a revision. Whoever needs a turn in both takes the one for listing first.
type lanes struct{ listing, evaluating turns }

// turnToList is taken for any work that grows with the catalog.
func (r *reader) turnToList(ctx context.Context, q Query) (turn, error) {
	if q.Text != "" { // waiting for the index in a turn would hold up the party's other listings
		_ = r.cards.PrepareSearch() // the search meets the same error
	}
	return r.lanes.listing.take(ctx, r.asker)
}
