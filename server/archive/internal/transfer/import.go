// Package transfer brings tables of cards and trees of files into the archive, and writes its cards out.
package transfer

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"dopusk/data/table"
	"dopusk/internal/disk"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/impact"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/scratch"
	"dopusk/server/internal/audit"
)

// A Service moves cards in and out of one archive.
type Service struct {
	*core.Core
	Folders []string // of the state and of shared files, which attach passes over
}

// ImportOptions say how to take a table in.
type ImportOptions struct {
	Label    string // for new cards whose row gives none
	DryRun   bool   // report, and store nothing
	SkipBad  bool   // store the good cards even if some rows are bad
	Encoding string // of a text file; by default it is found from the file
	Sheet    string // of a workbook; by default the only one that has a header
	Access   bool   // report who gains and loses access, if the importer may know that

	Columns *[]table.Column // what columns are, where their headers do not say; a pointer keeps the options comparable
	Sample  bool            // put the first rows in the report, even if no header is known
}

func (o ImportOptions) columns() []table.Column {
	if o.Columns == nil {
		return nil
	}
	return *o.Columns
}

// Import registers or updates the cards of a table, all of them or none.
// Bad rows are no error: the report names them, and says whether the cards were stored.
func (s *Service) Import(ctx context.Context, file io.Reader, options ImportOptions, progress core.Progress) (ImportReport, error) {
	return s.importFile(ctx, nil, file, options, progress)
}

// importFile takes a nil caller for whoever owns the state folder.
func (s *Service) importFile(ctx context.Context, caller *core.Caller, file io.Reader, options ImportOptions, progress core.Progress) (ImportReport, error) {
	for _, c := range options.columns() {
		if !slices.Contains(columnNames, c.Name) {
			return ImportReport{}, refusal.New(refusal.ErrInvalid, "import.BadColumnName", c.Name, strings.Join(columnNames, ", "))
		}
	}
	progress = s.GivingWay(progress)
	spooled, err := scratch.New(s.Scratch)
	if err != nil {
		return ImportReport{}, err
	}
	defer spooled.Discard()
	size, err := io.Copy(&disk.Steady{File: spooled.File}, file)
	if err != nil {
		return ImportReport{}, err
	}
	t, err := table.Open(ctx, spooled.Name(), table.Options{
		Key: table.KeyFor(options.columns(), "designation", designationHeaders), Guess: options.Sample || len(options.columns()) > 0,
		Encoding: options.Encoding, Sheet: options.Sheet, Scratch: s.Scratch,
		Surveyed: func(done, total int64) { core.Tell(progress, "opening", done, total) },
	})
	if err != nil {
		return unreadable(err)
	}
	defer t.Close()
	var report ImportReport
	var sample *Sample
	if options.Sample {
		sample = sampleOf(t, options.columns())
	}
	run := func(v *core.View, store storeFunc) (err error) {
		report, err = s.importTable(ctx, v, caller, t, options, progress, store)
		return err
	}
	done := false
	if caller == nil && size <= smallTableBytes {
		done, err = s.LockedUnread(ctx, func(v *core.View) error { return run(v, storeAtOnce) })
	}
	if !done {
		var v *core.View
		if v, err = s.View(ctx); err == nil {
			err = run(v, s.storeBeside)
		}
	}
	report.Notes, report.Sample = slices.Concat(t.Notes, report.Notes), sample
	return report, err
}

// smallTableBytes is the size up to which a command looks a table's cards up, rather than index all the stored ones.
const smallTableBytes = 256 << 10

// A storeFunc commits what an import has planned.
type storeFunc func(context.Context, *importJob) error

func storeAtOnce(ctx context.Context, j *importJob) error {
	_, err := j.batch.Commit(ctx, j.tellStored)
	return err
}

func (j *importJob) tellStored(done, total int) {
	core.Tell(j.progress, "storing", int64(done), int64(total))
}

func (s *Service) importTable(
	ctx context.Context, v *core.View, caller *core.Caller, t *table.Table, options ImportOptions, progress core.Progress, store storeFunc,
) (ImportReport, error) {
	batch, err := v.Cards.NewBatch()
	if err != nil {
		return ImportReport{}, err
	}
	defer s.Compact() // of the replaced cards, or else of the staged ones
	defer batch.Close()

	job := &importJob{View: v, batch: batch, progress: progress, types: v.Model.Classifier.NewRun(), overlaid: map[string]bool{}}
	if caller != nil {
		if job.importer, err = s.importer(ctx, v, *caller); err != nil {
			return ImportReport{}, err
		}
		job.caller, job.checked = *caller, job.importer
	}
	if options.Access {
		if job.tally, err = s.tallyFor(ctx, job); err != nil {
			return ImportReport{}, err
		}
	}
	if err := cmp.Or(job.plan(ctx, t, options), s.recordRefused(job)); err != nil {
		return unreadable(err)
	}
	if job.report.Access, err = job.tally.Report(ctx); err != nil {
		return ImportReport{}, err
	}
	job.report.sort()
	if job.report.Accepted = job.report.Bad == 0 || options.SkipBad; !job.report.Accepted || options.DryRun || job.report.New+job.report.Changed == 0 {
		return job.report, nil
	}
	record := s.NewRecord("import", job.caller, v)
	if err := s.recordImport(job, *record); err != nil {
		return ImportReport{}, err
	}
	if err := store(ctx, job); err != nil {
		return ImportReport{}, s.CloseRecord(record, err)
	}
	return job.report, nil
}

func (s *Service) tallyFor(ctx context.Context, j *importJob) (*impact.Tally, error) {
	if j.importer == nil {
		return impact.NewTally(ctx, j.View, j.caller, s.Now())
	}
	return impact.ForReviewer(ctx, j.importer, s.Now())
}

// recordsPerSync keeps an import from leaving so much unflushed that another write, which flushes the log, waits long.
const recordsPerSync = 32

// recordImport names every card that is about to change, a thousand to a record.
func (s *Service) recordImport(j *importJob, blank audit.Record) error {
	r, records := &blank, 0
	r.Result.Allow, r.Result.Total = true, new(j.report.New+j.report.Changed)
	err := j.batch.EachPlanned(func(designation string) (err error) {
		if len(r.Result.Documents) == input.MaxLimit {
			err, r.Result.Documents = s.Audit.Append(r), r.Result.Documents[:0]
			if records++; err == nil && records%recordsPerSync == 0 {
				err = s.Audit.Sync()
			}
		}
		r.Result.Documents = append(r.Result.Documents, designation)
		return err
	})
	if err != nil {
		return err
	}
	return s.CommitRecord(r)
}
