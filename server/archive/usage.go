package archive

import (
	"context"
	"time"

	"dopusk/server/archive/internal/usage"
)

type (
	// Usage sums up, from the audit log, the use of every grant.
	Usage = usage.Report
	// A GrantUsage is one grant's use.
	GrantUsage = usage.Row
)

// Usage is of the grants in force, from that time on.
func (o *Owner) Usage(ctx context.Context, since time.Time) (Usage, error) {
	v, err := o.core.View(ctx)
	if err != nil {
		return Usage{}, err
	}
	return usage.Sum(ctx, o.core, Caller{}, v, since)
}

// Usage is of the workstation's grants, in the last 90 days.
func (w *Workstation) Usage(ctx context.Context) (Usage, error) {
	return usage.Sum(ctx, w.core, w.editor.Caller, w.editor.View, w.core.Now().Add(-usage.Period))
}
