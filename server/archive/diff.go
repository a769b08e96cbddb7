package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/internal/diff"
)

// DiffOptions say what to compare, and when.
type DiffOptions struct {
	Occasion
	Old, New *bundles.Source
	Format   string // text, markdown or json
}

// Diff writes who gains and who loses which cards if the new rules replace the old, and reports
// whether anyone gains. It needs none of the archive's own rules, and keeps no writer waiting.
func (a *Archive) Diff(ctx context.Context, out io.Writer, options DiffOptions, progress Progress) (gains bool, err error) {
	given, err := options.context()
	if err != nil {
		return false, err
	}
	older, newer, err := diffSides(ctx, a.revisionInForce(), options, a.options.Now())
	if err != nil {
		return false, err
	}
	tell := func(done, total int) { progress.tell("comparing", int64(done), int64(total)) }
	var report *diff.Report
	err = a.withCardsUnder(newer.Model, func(cards *catalog.Snapshot, refusal error) (err error) {
		if refusal != nil {
			return fmt.Errorf("NEW cannot serve the stored cards:\n%w", refusal)
		}
		report, err = diff.Compare(ctx, older, newer, cards, given, tell)
		return err
	})
	if err != nil {
		return false, err
	}
	return report.Gains(), report.Write(out, diff.Format(options.Format))
}

// revisionInForce is nil if no rules are loaded.
func (a *Archive) revisionInForce() *bundles.Revision {
	if v := a.view.Load(); v != nil {
		return v.Revision
	}
	return nil
}

// withCardsUnder hands use the cards under a model that is not in force, or why there are none. It loads no rules,
// and calls use again if an import swept the cards away meanwhile.
func (a *Archive) withCardsUnder(model *access.Model, use func(*catalog.Snapshot, error) error) error {
	for {
		v, under := a.view.Load(), a.catalog.Snapshot
		if v != nil {
			under = v.cards.Under
		}
		if err := use(under(model)); !errors.Is(err, catalog.ErrStale) || a.view.Load() == v {
			return err
		}
	}
}

// diffSides compiles both sides after the rules in force or, if there are none, NEW after OLD.
func diffSides(ctx context.Context, inForce *bundles.Revision, options DiffOptions, now time.Time) (older, newer diff.Side, err error) {
	moment, err := options.moment(now)
	if err != nil {
		return older, newer, err
	}
	compile := func(name string, source *bundles.Source, earlier *bundles.Revision) (diff.Side, error) {
		revision, err := source.CompileAfter(ctx, earlier)
		if err != nil {
			return diff.Side{}, fmt.Errorf("%s has errors:\n%w", name, err)
		}
		return diff.Side{Revision: revision, Time: moment(revision.Model.Location)}, nil
	}
	var errOld error
	var background sync.WaitGroup
	background.Go(func() { older, errOld = compile("OLD", options.Old, inForce) })
	earlier := inForce
	if earlier == nil {
		background.Wait()
		earlier = older.Revision
	}
	newer, err = compile("NEW", options.New, earlier)
	background.Wait()
	return older, newer, errors.Join(errOld, err)
}
