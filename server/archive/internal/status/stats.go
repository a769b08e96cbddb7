package status

import (
	"cmp"
	"context"
	"time"

	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
)

// Stats are the status, and counts since the archive was opened.
type Stats struct {
	Status
	RevisionAge      time.Duration
	RefusedRevisions int64
	AuditWritable    bool

	Allowed, Denied uint64

	ScopeHits, ScopeMisses uint64
	Scopes                 int    // in the cache now
	ScopeBytes             uint64 // the same
	Evaluations            core.Timings
}

// Stats is for admins and applications, as [Service.Status] is.
func (s *Service) Stats(ctx context.Context, caller core.Caller) (Stats, error) {
	v, err := s.View(ctx)
	if err != nil {
		return Stats{}, err
	}
	if err := cmp.Or(core.CheckUncapped(caller), v.Oversee(ctx, caller, "refusal.ToSeeMetrics")); err != nil {
		return Stats{}, s.CloseRecord(s.NewRecord("metrics", caller, v), err)
	}
	status := s.Of(v, message.Plain)
	if status.Cluster, err = s.cluster(ctx); err != nil {
		return Stats{}, err
	}
	counts := s.Counters.Read()
	scopes, scopeBytes := v.Cached()
	return Stats{
		Status: status, RevisionAge: s.Now().Sub(v.LoadedAt), RefusedRevisions: s.Feed.Refused(), AuditWritable: s.Audit.Writable(),
		Allowed: counts.Allowed, Denied: counts.Denied, ScopeHits: counts.ScopeHits, ScopeMisses: counts.ScopeMisses,
		Scopes: scopes, ScopeBytes: scopeBytes, Evaluations: counts.Evaluations,
	}, nil
}
