package bundles

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"sync"
	"time"

	"dopusk/bundles/internal/proof"
	"dopusk/data/access"
)

// Prove judges the invariants, and fails only if ctx ends. Where one is known to hold in the earlier revision, which
// may be nil, it is proven only for the users whom the edit may concern. The results are the same either way.
func (r *Revision) Prove(ctx context.Context, earlier *Revision, now time.Time) ([]InvariantResult, error) {
	return r.prove(ctx, r.Model.Invariants, earlier, now)
}

// ProveOver is [Revision.Prove] for rules that are to replace those in force, which may be nil. It leaves out the
// invariants that must not stand in their way, so a revocation does not even wait for a proof.
func (r *Revision) ProveOver(ctx context.Context, inForce *Revision, now time.Time) ([]InvariantResult, error) {
	return r.prove(ctx, slices.DeleteFunc(slices.Clone(r.Model.Invariants), r.excusedAfter(inForce)), inForce, now)
}

func (r *Revision) prove(ctx context.Context, invariants []*access.Invariant, earlier *Revision, now time.Time) ([]InvariantResult, error) {
	if len(invariants) == 0 {
		return nil, nil
	}
	today := now.In(r.Model.Location).Format(time.DateOnly)
	edit := sync.OnceValue(func() *proof.Edit { return proof.EditOf(earlier.side(), r.side()) })
	claims := make([]proof.Claim, len(invariants))
	for i, invariant := range invariants {
		if r.proven.holds(invariant.ID, today) {
			continue
		}
		claims[i] = proof.Claim{
			Users: r.Model.Covered(invariant.AsRule()), What: invariant.What,
			Action: cmp.Or(invariant.Never, invariant.Always), Always: invariant.Always != "",
		}
		if earlier != nil && earlier.proven.holds(invariant.ID, today) && earlier.states(invariant) {
			claims[i].Users = edit().MayBreak(claims[i])
		}
	}
	breaches, err := proof.Check(ctx, r.side(), claims, now, nil)
	if err != nil {
		return nil, err
	}
	results := make([]InvariantResult, len(invariants))
	for i, invariant := range invariants {
		if results[i] = r.resultOf(invariant, breaches[i]); !results[i].failed() {
			r.proven.note(invariant.ID, today)
		}
	}
	return results, nil
}

// states reports whether the revision has an invariant of that id which claims the same.
func (r *Revision) states(invariant *access.Invariant) bool {
	i := slices.IndexFunc(r.Model.Invariants, func(own *access.Invariant) bool { return own.ID == invariant.ID })
	if i < 0 {
		return false
	}
	own, other := r.Model.Invariants[i].AsRule(), invariant.AsRule()
	own.Place = other.Place
	return reflect.DeepEqual(own, other)
}

// excusedAfter tells which invariants may not refuse the revision. None may if it only disables people. Nor may an old
// one if access stays as it is: whatever a clock or a later release makes of it, those rules were in force.
func (r *Revision) excusedAfter(before *Revision) func(*access.Invariant) bool {
	if before == nil || len(r.Model.Invariants) == 0 {
		return func(*access.Invariant) bool { return false }
	}
	disabled, isAll := proof.Disabled(before.side(), r.side())
	return func(invariant *access.Invariant) bool { return isAll && (disabled > 0 || before.states(invariant)) }
}

// proven remembers from which day each invariant of one revision is known to hold. The nil one knows nothing.
type proven struct{ since sync.Map }

func (p *proven) holds(id, today string) bool {
	if p == nil {
		return false
	}
	since, known := p.since.Load(id)
	return known && since.(string) <= today
}

func (p *proven) note(id, today string) {
	if p != nil && !p.holds(id, today) {
		p.since.Store(id, today)
	}
}
