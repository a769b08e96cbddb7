package archive

import (
	"context"
	"io"
	"time"

	"dopusk/bundles"
	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/review"
)

// OwnersExaminer is for whoever owns the state folder.
func (o *Owner) OwnersExaminer(ctx context.Context) (*Examiner, error) {
	return o.review.OwnersExaminer(ctx)
}

// Review sums up one user's access.
func (o *Owner) Review(ctx context.Context, user string, when Occasion) (Review, error) {
	review, err := o.review.Review(ctx, user, when)
	return core.Unless(review, o.recordReview(user, err))
}

// ReviewTable writes a row for each card that the user can reach.
func (o *Owner) ReviewTable(ctx context.Context, user string, when Occasion, out io.Writer, format table.Format, progress Progress) error {
	if err := o.Load(ctx); err != nil {
		return err
	}
	if err := o.recordReview(user, nil, "format", string(format)); err != nil { // first, because the table goes straight out
		return err
	}
	return o.review.ReviewTable(ctx, user, when, out, format, progress)
}

func (o *Owner) recordReview(user string, outcome error, details ...string) error {
	r := o.core.RecordFor("review", Caller{}, Subject{User: user}, o.core.Loaded())
	core.Detail(r, details...)
	return o.core.CloseRecord(r, outcome)
}

// Diff writes who gains and who loses which cards if the new rules replace the old, and reports
// whether anyone gains. It needs none of the archive's own rules, and keeps no writer waiting.
func (o *Owner) Diff(ctx context.Context, out io.Writer, options DiffOptions, progress Progress) (gains bool, err error) {
	return o.review.Diff(ctx, out, options, progress)
}

// Unused warns of the rules in source that match no user or no stored card, and refuses rules that drop
// an id which cards were given. The rules in force play no part, and may be broken.
func (o *Owner) Unused(ctx context.Context, source *bundles.Source) ([]bundles.Warning, error) {
	return o.review.Unused(ctx, source)
}

// ShowAudit writes the matching records as they are stored. It goes on past a line that is no record,
// and then names the first of those.
func (o *Owner) ShowAudit(ctx context.Context, to io.Writer, filter AuditFilter) error {
	return o.review.ShowAudit(ctx, to, filter)
}

// VerifyAudit proves that no record was edited, removed or reordered. Of several chains' heads it returns the first.
func (o *Owner) VerifyAudit(ctx context.Context, anchors AuditAnchors) (AuditHead, error) {
	chains, err := o.VerifyAuditChains(ctx, anchors)
	if len(chains) == 0 {
		return AuditHead{}, err
	}
	return chains[0].Head, err
}

// VerifyAuditChains is [Owner.VerifyAudit] with the head of each chain. Servers that share a state have one each.
func (o *Owner) VerifyAuditChains(ctx context.Context, anchors AuditAnchors) ([]AuditChain, error) {
	return o.review.VerifyAudit(ctx, anchors)
}

// RulesExaminer needs no state, and so takes every document as the rules alone classify it.
func RulesExaminer(ctx context.Context, source *bundles.Source, now time.Time) (*Examiner, error) {
	return review.RulesExaminer(ctx, source, now)
}
