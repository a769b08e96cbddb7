package core

import (
	"context"
	"time"

	"dopusk/internal/cache"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/policies"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/stores"
)

const (
	scopeCacheBytes   = 128 << 20
	standingCacheSize = 100_000
)

// Rules is a revision with the answers that its policy has given.
type Rules struct {
	*bundles.Revision                            // in which the suspended users are disabled
	Written           *bundles.Revision          // as the files have it: for comparing, and for compiling the next
	Suspended         map[string]auth.Suspension // by the login that it now falls on
	Holders

	Epoch     stores.Epoch // zero if they are not kept
	LoadedAt  time.Time
	replaced  chan struct{} // closed once another revision is in force
	scopes    cache.Cache[policies.Key, *answer]
	standings cache.Cache[string, policies.Standing]
	counters  *Counters
	Queues    *Queues
}

// NewRules starts with no answers, and with nobody suspended.
func (c *Core) NewRules(revision *bundles.Revision) *Rules {
	return &Rules{
		Revision:  revision,
		Written:   revision,
		Holders:   HoldersIn(revision.Model),
		LoadedAt:  c.Now(),
		counters:  &c.Counters,
		Queues:    &c.Queues,
		replaced:  make(chan struct{}),
		scopes:    cache.New(scopeCacheBytes, func(key policies.Key, a *answer) int { return key.Size() + a.Size() + 4*len(a.trail) }),
		standings: cache.New(standingCacheSize, func(string, policies.Standing) int { return 1 }),
	}
}

// An answer is what the policy said of one user.
type answer struct {
	catalog.Reach
	trail policies.Trail
}

// ScopesOf never keeps a failure. Two requests may work out one answer at once, which is cheaper than
// having one wait on the other's deadline. The cache admits by frequency, so a flood of new contexts
// does not push out the answers that are in use.
func (r *Rules) ScopesOf(ctx context.Context, caller Caller, q policies.Question) (*catalog.Reach, error) {
	key := r.Policy.Key(q)
	a, known := r.scopes.GetIfPresent(key)
	if !known {
		turn, err := r.Queues.Evaluating.Take(ctx, caller)
		if err != nil {
			return nil, err
		}
		defer turn.End()
		if a, known = r.scopes.GetIfPresent(key); !known { // a request ahead in the line may have asked the same
			return r.evaluate(ctx, key, q)
		}
	}
	r.counters.scopeHits.Add(1)
	return &a.Reach, nil
}

func (r *Rules) evaluate(ctx context.Context, key policies.Key, q policies.Question) (*catalog.Reach, error) {
	defer r.counters.scopeMisses.Add(1)
	defer r.counters.evaluatedSince(time.Now())
	scopes, trail, err := r.Policy.TraceScopes(ctx, q)
	if err != nil {
		return nil, err
	}
	a, _ := r.scopes.SetIfAbsent(key, &answer{catalog.Reach{Scopes: scopes}, trail})
	return &a.Reach, nil
}

// Inherit keeps the answers that the new revision cannot have changed, so that an edit of one rule
// costs only those whom it may concern a new evaluation.
func (r *Rules) Inherit(old *Rules) {
	holds := r.Policy.Succeed(old.Policy)
	for key, a := range old.scopes.All() {
		if holds(a.trail) {
			r.scopes.Set(key, a)
		}
	}
}

// Standing tells whether a user is active, and whether they oversee.
func (r *Rules) Standing(ctx context.Context, user string) (policies.Standing, error) {
	if standing, known := r.standings.GetIfPresent(user); known {
		return standing, nil
	}
	standing, err := r.Policy.Standing(ctx, user)
	if err == nil {
		r.standings.Set(user, standing)
	}
	return standing, err
}

// Replaced is closed once another revision is in force.
func (r *Rules) Replaced() <-chan struct{} { return r.replaced }

// Cached tells how many users' scopes are kept, and in how many bytes.
func (r *Rules) Cached() (scopes int, bytes uint64) {
	return r.scopes.EstimatedSize(), r.scopes.WeightedSize()
}
