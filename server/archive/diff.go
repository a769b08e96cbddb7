package archive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/sync/errgroup"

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
	older, newer, err := diffSides(ctx, options, a.options.Now())
	if err != nil {
		return false, err
	}
	tell := func(done, total int) { progress.tell("comparing", int64(done), int64(total)) }
	for {
		var report *diff.Report
		v := a.view.Load()
		cards, err := a.cardsToDiff(v, newer.Model)
		if err == nil {
			report, err = diff.Compare(ctx, older, newer, cards, given, tell)
		}
		if err == nil {
			return report.Gains(), report.Write(out, diff.Format(options.Format))
		}
		if !errors.Is(err, catalog.ErrStale) || a.view.Load() == v { // else an import swept the cards away meanwhile
			return false, err
		}
	}
}

func (a *Archive) cardsToDiff(v *view, model *access.Model) (cards *catalog.Snapshot, err error) {
	if v == nil {
		cards, err = a.catalog.Snapshot(model)
	} else {
		cards, err = v.cards.Under(model)
	}
	if err != nil {
		return nil, fmt.Errorf("NEW cannot serve the stored cards:\n%w", err)
	}
	return cards, nil
}

func diffSides(ctx context.Context, options DiffOptions, now time.Time) (older, newer diff.Side, err error) {
	moment, err := diffMoment(options.On, now)
	if err != nil {
		return older, newer, err
	}
	compile := func(name string, source *bundles.Source) (diff.Side, error) {
		revision, err := source.Compile(ctx)
		if err != nil {
			return diff.Side{}, fmt.Errorf("%s has errors:\n%w", name, err)
		}
		return diff.Side{Revision: revision, Time: moment(revision.Model.Location)}, nil
	}
	var background errgroup.Group
	background.Go(func() (err error) {
		older, err = compile("OLD", options.Old)
		return err
	})
	newer, err = compile("NEW", options.New)
	err = errors.Join(background.Wait(), err)
	return older, newer, err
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
