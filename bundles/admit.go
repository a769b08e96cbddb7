package bundles

import (
	"context"
	"time"

	"dopusk/data/access"
)

// Admit compiles, tests and proves rules that are to serve. It refuses them with [access.Problems].
func (s *Source) Admit(ctx context.Context, now time.Time) (r *Revision, warnings access.Problems, err error) {
	return s.AdmitAfter(ctx, nil, now)
}

// AdmitAfter is [Source.Admit] by way of [Source.CompileAfter].
func (s *Source) AdmitAfter(ctx context.Context, earlier *Revision, now time.Time) (r *Revision, warnings access.Problems, err error) {
	if r, err = s.CompileAfter(ctx, earlier); err != nil {
		return nil, nil, err
	}
	if warnings, err = r.AdmitOver(ctx, nil, now); err != nil {
		return nil, nil, err
	}
	return r, warnings, nil
}

// AdmitOver is the part of [Source.Admit] that follows compiling, by way of [Revision.ProveOver].
func (r *Revision) AdmitOver(ctx context.Context, inForce *Revision, now time.Time) (warnings access.Problems, err error) {
	tests, err := r.Test(ctx, now)
	if err != nil {
		return nil, err
	}
	invariants, err := r.ProveOver(ctx, inForce, now)
	if err != nil {
		return nil, err
	}
	var failures access.Problems
	for _, test := range tests {
		switch {
		case test.Undated, test.Excuse != "":
			warnings = append(warnings, test.problem())
		case test.failed():
			failures = append(failures, test.problem())
		}
	}
	for _, invariant := range invariants {
		if invariant.failed() {
			failures = append(failures, invariant.problem())
		}
	}
	if failures != nil {
		return nil, failures
	}
	return warnings, nil
}
