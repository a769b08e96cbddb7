package reload

import (
	"cmp"
	"context"

	"dopusk/bundles"
)

func (f *Feed) admit(ctx context.Context, source *bundles.Source) (*bundles.Revision, error) {
	var earlier, inForce *bundles.Revision
	if v := f.Loaded(); v != nil {
		earlier, inForce = cmp.Or(f.ahead, v.Written), v.Written
	}
	revision, err := source.CompileAfter(ctx, earlier)
	if err != nil {
		return nil, err
	}
	if inForce == nil && len(revision.Model.Invariants) > 0 {
		inForce = f.keptRevision(ctx, revision)
	}
	warnings, err := revision.AdmitOver(ctx, inForce, f.Now())
	for _, warning := range warnings {
		f.Log.Warn("a test is skipped: its user is disabled, or it depends on the day", "test", warning.String())
	}
	return revision, err
}

// keptRevision stands for the rules in force at a start. It is nil if they cannot be had, and then no invariant is excused.
func (f *Feed) keptRevision(ctx context.Context, like *bundles.Revision) (served *bundles.Revision) {
	if kept, _, _ := f.Rules.Get(); kept != nil {
		served, _ = kept.CompileAfter(ctx, like)
	}
	return served
}

// proveRest judges, in the background, the invariants that rules came into force without. That tells the admin of a
// broken one, and spares the next edit a whole proof.
func (f *Feed) proveRest(revision, earlier *bundles.Revision) {
	if !f.Serving || len(revision.Model.Invariants) == 0 {
		return
	}
	f.Go(func(ctx context.Context) {
		results, _ := revision.Prove(ctx, earlier, f.Now()) // it fails only when the server stops
		for _, result := range results {
			if result.Failure != "" {
				f.Log.Warn("an invariant fails in the rules in force", "revision", revision.ID, "place", result.Place.String(), "failure", result.Failure)
			}
		}
	})
}
