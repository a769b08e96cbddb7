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
}

func newRules(revision *bundles.Revision, now time.Time, counters *counters) *rules {
	return &rules{
		Revision: revision,
		loadedAt: now,
		counters: counters,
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

func (r *rules) scopesOf(ctx context.Context, q policies.Question) (*catalog.Reach, error) {
	outcome := &r.counters.scopeHits
	a, err := cached(r.scopes, r.Policy.Key(q), func() (a *answer, err error) {
		outcome, a = &r.counters.scopeMisses, new(answer)
		defer r.counters.evaluatedSince(time.Now())
		a.Scopes, a.trail, err = r.Policy.TraceScopes(ctx, q)
		return a, err
	})
	outcome.Add(1)
	return unless(&a.Reach, err)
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
	return cached(r.standings, user, func() (policies.Standing, error) { return r.Policy.Standing(ctx, user) })
}

// cached never keeps a failure. Two requests may work out one value at once, which is cheaper than
// having one wait on the other's deadline.
func cached[K comparable, V any](cache *otter.Cache[K, V], key K, work func() (V, error)) (V, error) {
	if value, known := cache.GetIfPresent(key); known {
		return value, nil
	}
	value, err := work()
	if err == nil {
		value, _ = cache.SetIfAbsent(key, value)
	}
	return value, err
}
