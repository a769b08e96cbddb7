package archive

import (
	"context"
	"time"

	"github.com/maypok86/otter/v2"

	"dopusk/bundles"
	"dopusk/data/access"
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

// rules is a revision with the answers that its policy has given, which die with it.
type rules struct {
	*bundles.Revision
	loadedAt  time.Time
	replaced  chan struct{} // closed once another revision is in force
	scopes    *otter.Cache[policies.Key, access.Scopes]
	standings *otter.Cache[string, policies.Standing]
	counters  *counters
}

func newRules(revision *bundles.Revision, now time.Time, counters *counters) *rules {
	return &rules{
		Revision: revision,
		loadedAt: now,
		counters: counters,
		replaced: make(chan struct{}),
		scopes: otter.Must(&otter.Options[policies.Key, access.Scopes]{
			MaximumWeight: scopeCacheBytes,
			Weigher: func(key policies.Key, scopes access.Scopes) uint32 {
				size := key.Size()
				for _, scope := range scopes {
					size += scope.Size()
				}
				return uint32(size)
			},
		}),
		standings: otter.Must(&otter.Options[string, policies.Standing]{MaximumSize: standingCacheSize}),
	}
}

func (r *rules) scopesOf(ctx context.Context, q policies.Question) (access.Scopes, error) {
	outcome := &r.counters.scopeHits
	scopes, err := cached(r.scopes, r.Policy.Key(q), func() (access.Scopes, error) {
		outcome = &r.counters.scopeMisses
		defer r.counters.evaluatedSince(time.Now())
		return r.Policy.Scopes(ctx, q)
	})
	outcome.Add(1)
	return scopes, err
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
