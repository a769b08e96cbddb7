package archive

import (
	"context"
	"time"

	"github.com/maypok86/otter/v2"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/policies"
)

const (
	scopeCacheBytes   = 128 << 20
	standingCacheSize = 100_000
)

// A view is the rules and the cards at one moment. A request reads it once, and so never sees a mix.
type view struct {
	*rules
	cards *catalog.Snapshot
}

// rules is a revision with the answers that its policy has given.
type rules struct {
	*bundles.Revision
	loadedAt  time.Time
	replaced  chan struct{} // closed once another revision is in force
	scopes    *otter.Cache[policies.Key, *answer]
	standings *otter.Cache[string, policies.Standing]
	counters  *counters
	lanes     *lanes
}

func newRules(revision *bundles.Revision, now time.Time, counters *counters, lanes *lanes) *rules {
	return &rules{
		Revision: revision,
		loadedAt: now,
		counters: counters,
		lanes:    lanes,
		replaced: make(chan struct{}),
		scopes: otter.Must(&otter.Options[policies.Key, *answer]{
			MaximumWeight: scopeCacheBytes,
			Weigher:       func(key policies.Key, a *answer) uint32 { return uint32(key.Size() + a.Size() + 4*len(a.trail)) },
		}),
		standings: otter.Must(&otter.Options[string, policies.Standing]{MaximumSize: standingCacheSize}),
	}
}

// An answer is what the policy said of one user.
type answer struct {
	catalog.Reach
	trail policies.Trail
}

// scopesOf never keeps a failure. Two requests may work out one answer at once, which is cheaper than
// having one wait on the other's deadline. The cache admits by frequency, so a flood of new contexts
// does not push out the answers that are in use.
func (r *rules) scopesOf(ctx context.Context, asker party, q policies.Question) (*catalog.Reach, error) {
	key := r.Policy.Key(q)
	a, known := r.scopes.GetIfPresent(key)
	if !known {
		turn, err := r.lanes.evaluating.take(ctx, asker)
		if err != nil {
			return nil, err
		}
		defer turn.end()
		if a, known = r.scopes.GetIfPresent(key); !known { // a request ahead in the line may have asked the same
			return r.evaluate(ctx, key, q)
		}
	}
	r.counters.scopeHits.Add(1)
	return &a.Reach, nil
}

func (r *rules) evaluate(ctx context.Context, key policies.Key, q policies.Question) (*catalog.Reach, error) {
	defer r.counters.scopeMisses.Add(1)
	defer r.counters.evaluatedSince(time.Now())
	scopes, trail, err := r.Policy.TraceScopes(ctx, q)
	if err != nil {
		return nil, err
	}
	a, _ := r.scopes.SetIfAbsent(key, &answer{catalog.Reach{Scopes: scopes}, trail})
	return &a.Reach, nil
}

// inherit keeps the answers that the new revision cannot have changed, so that an edit of one rule
// costs only those whom it may concern a new evaluation.
func (r *rules) inherit(old *rules) {
	holds := r.Policy.Succeed(old.Policy)
	for key, a := range old.scopes.All() {
		if holds(a.trail) {
			r.scopes.Set(key, a)
		}
	}
}

func (r *rules) standing(ctx context.Context, user string) (policies.Standing, error) {
	if standing, known := r.standings.GetIfPresent(user); known {
		return standing, nil
	}
	standing, err := r.Policy.Standing(ctx, user)
	if err == nil {
		r.standings.Set(user, standing)
	}
	return standing, err
}
