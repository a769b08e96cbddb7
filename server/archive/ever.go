package archive

import (
	"context"
	"io"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive/internal/review"
)

type (
	// EverOptions say what [DiffEver] compares.
	EverOptions = review.EverOptions
	// An EverVerdict sums up a report of [DiffEver].
	EverVerdict = review.EverVerdict
	// GivenCells are the products and corrections of a card that an [Inquiry] supposes.
	GivenCells = review.GivenCells
)

// DiffEver writes who can gain and lose on any card that could be registered, on any day from now on. It needs no state.
func DiffEver(ctx context.Context, out io.Writer, options EverOptions, now time.Time, progress Progress) (EverVerdict, error) {
	return review.DiffEver(ctx, out, options, now, progress)
}

// RevisionExaminer is [RulesExaminer] for rules that need not pass their tests.
func RevisionExaminer(revision *bundles.Revision, now time.Time) *Examiner {
	return review.RevisionExaminer(revision, now)
}
