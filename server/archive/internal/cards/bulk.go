package cards

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/impact"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
)

// A BulkReport says what a bulk change does.
type BulkReport struct {
	Cards, Changed int            // in the listing, and of those, how many are not so already
	Impact         *impact.Report // in a preview, for one who may review the rules
	Fingerprint    string         // of the rules, the change, and the cards as the user sees them
}

type bulkJob struct {
	*core.Reader
	change BulkChange
	batch  *catalog.Batch
	tally  *impact.Tally
	report BulkReport
	alike  map[string][]string // the changed cards, by the details of their audit record
}

// ChangeAll changes every card of a listing, or none. With no fingerprint it only previews. With that of a preview
// it stores, unless the listing or the rules have changed since.
func (s *Service) ChangeAll(ctx context.Context, caller core.Caller, q reading.Query, change BulkChange, fingerprint string) (BulkReport, error) {
	v, err := s.View(ctx)
	if err != nil {
		return BulkReport{}, err
	}
	event := "bulk"
	if fingerprint == "" {
		event = "bulk-preview"
	}
	record := s.RecordFor(event, caller, q.Subject, v)
	j := &bulkJob{change: change, alike: map[string][]string{}}
	if j.Reader, err = v.Writer(ctx, caller, q.Subject, s.Now(), record); err == nil {
		err = s.changeAll(ctx, j, q, fingerprint)
	}
	return core.Unless(j.report, s.CloseRecord(record, err))
}

func (s *Service) changeAll(ctx context.Context, j *bulkJob, q reading.Query, fingerprint string) (err error) {
	if len(j.Scopes.Of(j.change.needs()).Grants) == 0 {
		return refusal.New(refusal.ErrForbidden, "bulk.MayNot", j.User)
	}
	if err := j.change.check(j.Reader); err != nil {
		return err
	}
	if fingerprint == "" {
		if j.tally, err = impact.ForReviewer(ctx, j.Reader, s.Now()); err != nil {
			return err
		}
	}
	if j.batch, err = j.Cards.NewBatch(); err != nil {
		return err
	}
	defer s.Compact()
	defer j.batch.Close()
	if err := j.plan(ctx, q); err != nil {
		return err
	}
	switch {
	case fingerprint == "":
		j.report.Impact, err = j.tally.Report(ctx)
		return err
	case fingerprint != j.report.Fingerprint:
		return errBulkStale
	case j.report.Changed == 0:
		return nil
	}
	if err := j.batch.Stage(ctx, func(_, _ int) {}); err != nil {
		return err
	}
	if err := s.recordBulk(j); err != nil {
		return err
	}
	return s.storeBulk(ctx, j)
}

var errBulkStale = refusal.New(refusal.ErrChanged, "bulk.Stale")

func (j *bulkJob) plan(ctx context.Context, q reading.Query) error {
	set, err := reading.Pick(ctx, j.Reader, q)
	if err != nil {
		return err
	}
	j.Record.Input.Action, j.Record.Result.Total = string(j.change.needs()), new(set.Len())
	if barred := set.Without(j.Cards.Reach(j.Scopes.Of(j.change.needs()))); barred.Len() > 0 {
		return refusal.New(refusal.ErrInvalid, "bulk.Barred", barred.Len(), barred.After("", 1)[0])
	}
	for page := set.After("", input.MaxLimit); len(page) > 0; page = set.After(page[len(page)-1], input.MaxLimit) {
		for _, designation := range page {
			if err := j.batch.Add(designation, table.Row{}); err != nil {
				return err
			}
		}
	}
	var fault error
	seen := sha256.New()
	fmt.Fprintf(seen, "%q\n", j.change)
	err = j.batch.Plan(ctx, func(designation string, _ []table.Row, stored *catalog.Card) *catalog.Card {
		card := *stored
		if err := j.change.apply(j.Reader, &card); err != nil {
			fault = cmp.Or(fault, refusal.New(refusal.ErrInvalid, "bulk.Card", designation, err))
		}
		if fault != nil || card.Equal(stored) {
			return nil
		}
		seen.Write([]byte(reading.Show(j.Reader, stored).ETag()))
		j.tally.Add(&stored.Document, &card.Document)
		details := strings.Join(differences(stored, &card), "\x00")
		j.alike[details] = append(j.alike[details], designation)
		j.report.Changed++
		return &card
	})
	j.report.Cards, j.report.Fingerprint = set.Len(), j.ID+"."+hex.EncodeToString(seen.Sum(nil)[:16])
	return cmp.Or(err, fault)
}

// recordBulk names every card that is about to change, with its old value. The records share the time of the
// operation's own, which comes last and says whether the change was made.
func (s *Service) recordBulk(j *bulkJob) error {
	for details, designations := range j.alike {
		for some := range slices.Chunk(designations, input.MaxLimit) {
			r := *j.Record
			r.Input.Details, r.Result = nil, audit.Result{Allow: true, Documents: some}
			core.Detail(&r, strings.Split(details, "\x00")...)
			if err := s.Audit.Append(&r); err != nil {
				return err
			}
		}
	}
	return s.Audit.Sync()
}

// storeBulk takes the lock only for its last step.
func (s *Service) storeBulk(ctx context.Context, j *bulkJob) error {
	checked := j.Reader
	return s.LockedAfter(ctx, func(v *core.View) error {
		now, err := v.Writer(ctx, j.Caller, core.Subject{}, s.Now(), new(audit.Record))
		switch {
		case err != nil:
			return err
		case now.ID != j.ID:
			return errBulkStale
		case now.Scopes != checked.Scopes: // by a suspension, or by the hour
			if barred, err := now.FirstBarred(ctx, j.batch, j.change.needs()); err != nil || barred != "" {
				return cmp.Or(err, errBulkStale)
			}
			checked = now
		}
		return j.batch.Recheck(ctx, v.Cards, func(_, _, _ *catalog.Card) (*catalog.Card, error) { return nil, errBulkStale })
	}, func(*core.View) error {
		cards, err := j.batch.CommitRechecked(ctx)
		if err == nil {
			s.SetImported(cards)
		}
		return err
	})
}
