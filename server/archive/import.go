package archive

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"

	"dopusk/classify"
	"dopusk/data/catalog"
	"dopusk/data/table"
)

// ImportOptions say how to take a table in.
type ImportOptions struct {
	Label    string // for new cards whose row gives none
	DryRun   bool   // report, and store nothing
	SkipBad  bool   // store the good cards even if some rows are bad
	Encoding string // of a text file; by default it is found from the file
	Sheet    string // of a workbook; by default the only one that has a header
}

// Progress is told how far a long operation has come in one of its stages. It may be nil.
type Progress func(stage string, done, total int64)

func (p Progress) tell(stage string, done, total int64) {
	if p != nil {
		p(stage, done, total)
	}
}

// progressEvery is how many rows go between two words of progress.
const progressEvery = 4096

// Import registers or updates the cards of a table, all of them or none.
// Bad rows are no error: the report names them, and says whether the cards were stored.
func (a *Archive) Import(ctx context.Context, file io.Reader, options ImportOptions, progress Progress) (ImportReport, error) {
	return a.importFile(ctx, nil, file, options, progress)
}

// importFile takes a nil caller for whoever owns the state folder.
func (a *Archive) importFile(ctx context.Context, caller *Caller, file io.Reader, options ImportOptions, progress Progress) (ImportReport, error) {
	spooled, err := a.folder.newScratchFile()
	if err != nil {
		return ImportReport{}, err
	}
	defer spooled.discard()
	if _, err := io.Copy(spooled, file); err != nil {
		return ImportReport{}, err
	}
	t, err := table.Open(ctx, spooled.Name(), table.Options{
		Key: designationHeaders, Encoding: options.Encoding, Sheet: options.Sheet, Scratch: a.folder.scratch(),
		Surveyed: func(done, total int64) { progress.tell("opening", done, total) },
	})
	if err != nil {
		return unreadable(err)
	}
	defer t.Close()
	report, err := a.importTable(ctx, caller, t, options, progress)
	report.Notes = t.Notes
	return report, err
}

// importTable is the only part that takes the lock, so that a slow pipe holds nobody up.
func (a *Archive) importTable(ctx context.Context, caller *Caller, t *table.Table, options ImportOptions, progress Progress) (ImportReport, error) {
	v, done, err := a.beginWrite(ctx)
	if err != nil {
		return ImportReport{}, err
	}
	defer done()
	batch, err := v.cards.NewBatch()
	if err != nil {
		return ImportReport{}, err
	}
	defer batch.Close()

	job := &importJob{view: v, batch: batch, progress: progress, types: v.Model.Classifier.NewRun()}
	if caller != nil {
		if job.importer, err = a.importer(ctx, v, *caller); err != nil {
			return ImportReport{}, err
		}
		job.caller = *caller
	}
	if err := cmp.Or(job.plan(ctx, t, options), a.recordRefused(job)); err != nil {
		return unreadable(err)
	}
	job.report.sort()
	if job.report.Accepted = job.report.Bad == 0 || options.SkipBad; !job.report.Accepted || options.DryRun || job.report.New+job.report.Changed == 0 {
		return job.report, nil
	}
	if err := a.recordImport(job); err != nil {
		return ImportReport{}, err
	}
	cards, err := batch.Commit(ctx, func(done, total int) { progress.tell("storing", int64(done), int64(total)) })
	if err != nil {
		return ImportReport{}, a.closeRecord(a.newRecord("import", job.caller, v), err)
	}
	a.publish(&view{v.rules, cards})
	return job.report, nil
}

// recordImport names every card that is about to change, a thousand to a record.
func (a *Archive) recordImport(j *importJob) error {
	r := a.newRecord("import", j.caller, j.view)
	r.Result.Allow, r.Result.Total = true, new(j.report.New+j.report.Changed)
	err := j.batch.EachPlanned(func(designation string) (err error) {
		if len(r.Result.Documents) == maxLimit {
			err, r.Result.Documents = a.audit.Append(r), r.Result.Documents[:0]
		}
		r.Result.Documents = append(r.Result.Documents, designation)
		return err
	})
	if err != nil {
		return err
	}
	return a.commitRecord(r)
}

type importJob struct {
	*view
	batch    *catalog.Batch
	progress Progress
	columns  *columns
	types    *classify.Run
	report   ImportReport

	caller   Caller
	importer *reader  // nil if no rights bound the import
	refused  []string // the stored cards that the importer may not edit
}

// plan returns a [table.Problem] if the table as a whole cannot be read.
func (j *importJob) plan(ctx context.Context, t *table.Table, options ImportOptions) (err error) {
	if j.columns, err = readColumns(t.Header, newVocabulary(j.Model, j.importer), options.Label); err != nil {
		return err
	}
	j.warnOfCardsIn(t.Above)
	if err := j.read(ctx, t); err != nil {
		return err
	}
	checked := 0
	return j.batch.Plan(ctx, func(designation string, rows []table.Row, stored *catalog.Card) *catalog.Card {
		if checked += len(rows); checked%progressEvery < len(rows) {
			j.progress.tell("checking", int64(checked), int64(j.report.Rows))
		}
		return j.change(designation, rows, stored)
	})
}

func (j *importJob) add(row table.Row) error {
	column := j.columns.known.designation
	if err := checkDesignation(row.Cells[column]); err != nil {
		return table.Problem{Line: row.Line, Column: column + 1, Message: err.Error()}
	}
	d := classify.Parse(row.Cells[column])
	if d.System == classify.Unknown && totalRow.MatchString(row.Cells[column]) {
		return table.Problem{Line: row.Line, Column: column + 1, Message: fmt.Sprintf(
			"%q is a total, not a designation: delete the row", row.Cells[column])}
	}
	if d.Rest != "" {
		j.report.warn(row.Line, column+1, fmt.Sprintf("%q follows the designation %s, and stays a part of it", d.Rest, d.WithoutRest()))
	}
	return j.batch.Add(d.Normal, row)
}

// totalRow is checked because any text may be a designation, and --label would make a card of this one.
var totalRow = regexp.MustCompile(`(?i)^(итого|всего|total)($|[ :])`)

// warnOfCardsIn is for a list that was sorted together with its header.
func (j *importJob) warnOfCardsIn(above []table.Row) {
	column := j.columns.known.designation
	for _, row := range above {
		if column < len(row.Cells) && classify.Parse(row.Cells[column]).System != classify.Unknown {
			j.report.warn(row.Line, column+1, "this looks like a card, but it stands above the header and is passed over")
		}
	}
}

// change returns the card that the rows ask for, or nil if it is stored already or any row of it is bad.
func (j *importJob) change(designation string, rows []table.Row, stored *catalog.Card) *catalog.Card {
	if err := j.checkStored(stored); err != nil {
		for _, row := range rows {
			j.report.bad(table.Problem{Line: row.Line, Column: j.columns.known.designation + 1, Message: err.Error()})
		}
		return nil
	}
	card, problems := j.columns.card(designation, rows, stored)
	switch {
	case len(problems) > 0:
		j.report.bad(problems...)
		return nil
	case stored == nil:
		j.report.New++
	case !card.Equal(stored):
		j.report.Changed++
	default:
		j.report.Unchanged++
		return nil
	}
	if slices.ContainsFunc(rows, func(row table.Row) bool { return row.Cells[j.columns.known.designation] != designation }) {
		j.report.Repaired++
	}
	if _, found := j.types.Classify(designation); cmp.Or(card.Type, found.Type) == classify.Unknown {
		j.report.Unclassified++
	}
	return card
}
