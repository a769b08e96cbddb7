package archive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/policies"
	"dopusk/server/internal/diff"
)

// DiffOptions say what to compare, and when.
type DiffOptions struct {
	Old, New *bundles.Source
	On       string // a date, for its noon, or a date and time as 2006-01-02T15:04; by default, now
	Context  string // a JSON object for site policy
	Format   string // text, markdown or json
}

// Diff writes who gains and who loses which cards if the new rules replace the old, and reports
// whether anyone gains. It needs none of the archive's own rules, and keeps no writer waiting.
func (a *Archive) Diff(ctx context.Context, out io.Writer, options DiffOptions, progress Progress) (gains bool, err error) {
	var given policies.Context
	if options.Context != "" && json.Unmarshal([]byte(options.Context), &given) != nil {
		return false, refuse(ErrInvalid, `the context must be a JSON object, such as {"ip": "192.0.2.1"}`)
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
	moment, err := diffMoment(options.On, now)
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

// diffMoment returns the time in a zone. A given date is each zone's own, while now is one instant for all.
func diffMoment(on string, now time.Time) (func(*time.Location) time.Time, error) {
	if on == "" {
		return now.In, nil
	}
	for _, text := range []string{on, on + "T12:00"} {
		if t, err := time.Parse("2006-01-02T15:04", text); err == nil {
			return func(zone *time.Location) time.Time {
				return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), 0, 0, zone)
			}, nil
		}
	}
	return nil, refuse(ErrInvalid, "%q is not a date such as 2026-06-01, or a date and time such as 2026-06-01T18:00", on)
}
