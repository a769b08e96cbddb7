package review

import (
	"context"
	"io"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/diff"
)

// EverOptions say what to compare.
type EverOptions struct {
	Old, New           *bundles.Source
	OldFlags, NewFlags []string // by which the report's `explain` commands name each side
	Format             string   // text, markdown or json
}

// An EverVerdict sums up a report of [DiffEver].
type EverVerdict struct {
	Gains  bool // someone can
	Proven bool // nothing is left in doubt
}

// DiffEver writes who can gain and lose on any card that could be registered, on any day from now on. It needs no state.
func DiffEver(ctx context.Context, out io.Writer, options EverOptions, now time.Time, progress core.Progress) (EverVerdict, error) {
	older, newer, err := diffSides(ctx, nil, DiffOptions{Old: options.Old, New: options.New}, now)
	if err != nil {
		return EverVerdict{}, err
	}
	report, err := diff.CompareEver(ctx,
		diff.EverSide{Revision: older.Revision, Flags: options.OldFlags}, diff.EverSide{Revision: newer.Revision, Flags: options.NewFlags},
		now, func(done, total int) { core.Tell(progress, "proving", int64(done), int64(total)) })
	if err != nil {
		return EverVerdict{}, err
	}
	return EverVerdict{report.Gains(), report.IsProven()}, report.Write(out, diff.Format(options.Format))
}
