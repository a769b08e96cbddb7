// Package mine finds a short access map that gives exactly a table of per-document grants.
//
// It takes a grant that nothing explains yet, and picks the best rule that holds it and gives nobody too much (Xu and
// Stoller). It then looks for wider rules that are cheaper even with the denials that they need. What no attribute
// explains is covered by lists of users and documents (Ene et al.). The same input gives the same rules.
//
// It only proposes. Its caller checks the result through the policy.
package mine

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A level is a place on [access.Ladder]. A grant gives its level and those below, and a denial takes its level and those above.
const levels = len(access.Ladder)

// A Table is the access to be given.
type Table struct {
	Model *access.Model     // for the staff and the products; its rules play no part
	Cards []access.Document // classified, in order of designation

	// Grants has, for each login and each action of the ladder, the places in Cards that were listed with that action.
	// Any may be nil. A plain user who is not here gets nothing, and an archivist keeps what the role gives.
	// What is above a clearance, or is an admin's or a disabled user's, is passed over.
	Grants map[string]*[levels]*roaring.Bitmap
}

// A Rule has no id or reason yet.
type Rule struct {
	access.Rule
	Explains int  // how many of the table's grants it gives; for a denial, how many it keeps the grants from giving
	OneOff   bool // it names documents
}

// A Map is the rules, the widest first and the one-off ones last, with the grants that look like mistakes.
type Map struct {
	Rules    []Rule
	Mistakes []Mistake
}

// Size is the number of values that the rule's cells name.
func Size(r *access.Rule) int {
	whoSize := func(w *access.Who) int { return len(w.User) + len(w.Position) + len(w.Group) }
	w := r.What
	size := whoSize(&r.Who) + len(w.Document) + len(w.Product) + len(w.Type) + len(w.Section) + len(w.Class) + len(w.Label) + len(w.Status)
	if r.Except != nil {
		size += whoSize(r.Except)
	}
	return size
}

// payoffs are how many times its own size a wider rule must save, in each round. The surest are taken first,
// so that a loose rule with many denials does not swallow several tight ones.
var payoffs = []float64{8, 4, 2, 2, 1.3, 1.1}

// Mine tells progress, which may be nil, of each round.
func Mine(ctx context.Context, t Table, progress func(done, total int)) (Map, error) {
	w := newWorld(t)
	p := w.planWith(ctx, cover{})
	best := w.finish(p)
	for round, payoff := range payoffs {
		if progress != nil {
			progress(round, len(payoffs))
		}
		if denials, found := w.widen(ctx, p, payoff); found {
			p = w.planWith(ctx, denials)
			if next := w.finish(p); sizeOf(next) < sizeOf(best) {
				best = next
			}
		}
	}
	if err := ctx.Err(); err != nil { // the steps have stopped short
		return Map{}, err
	}
	return w.present(best), nil
}

// A plan gives exactly the table.
type plan struct{ grants, denials cover }

// planWith finds the grants that are best beside some denials, and then the best denials for those grants.
func (w *world) planWith(ctx context.Context, denials cover) plan {
	grants := w.coverGrants(ctx, w.harmless(denials))
	return plan{grants, w.coverDenials(ctx, w.excess(grants))}
}
