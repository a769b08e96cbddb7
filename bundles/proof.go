package bundles

import (
	"context"
	"time"

	"dopusk/bundles/internal/proof"
)

type (
	// A PossibleChange is what one user can ever gain and lose of one reading action.
	PossibleChange = proof.Change
	// A ProofOutcome is a witness, or the cause why it is not known whether there is one. It is empty if there is none.
	ProofOutcome = proof.Outcome
	// A Witness is a card and a day that show something to be possible.
	Witness = proof.Witness
)

func (r *Revision) side() proof.Side { return proof.Side{Model: r.Model, Policy: r.Policy} }

// PossibleChanges compares two revisions on every card that could be registered, and on every day from now on.
// Progress may be nil.
func PossibleChanges(ctx context.Context, older, newer *Revision, now time.Time, progress func(done, total int)) ([]PossibleChange, error) {
	return proof.Compare(ctx, older.side(), newer.side(), now, progress)
}
