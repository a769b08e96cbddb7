package transfer

import (
	"cmp"
	"context"
	"regexp"
	"slices"

	"dopusk/classify"
	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/impact"
	"dopusk/server/archive/internal/input"
)

type importJob struct {
	*core.View // that the import is planned on
	batch      *catalog.Batch
	progress   core.Progress
	columns    *columns
	types      *classify.Run
	report     ImportReport
	tally      *impact.Tally // nil unless access is reported

	caller   core.Caller
	importer *core.Reader // nil if no rights bound the import
	refused  []string     // the stored cards that the importer may not edit

	checked  *core.Reader    // the importer, as last checked against every planned card
	overlaid map[string]bool // the planned cards that were written meanwhile
}

// plan returns a [table.Problem] if the table as a whole cannot be read.
func (j *importJob) plan(ctx context.Context, t *table.Table, options ImportOptions) (err error) {
	if j.columns, err = readColumns(t.Header, newVocabulary(j.Model, j.importer), options); err != nil {
		return err
	}
	for _, header := range j.columns.skipped {
		j.report.Notes = append(j.report.Notes, message.LanguageOf(ctx).Sentence(message.New("import.Skipped", header)))
	}
	j.warnOfCardsIn(t.Above)
	if err := j.read(ctx, t); err != nil {
		return err
	}
	checked := 0
	return j.batch.Plan(ctx, func(designation string, rows []table.Row, stored *catalog.Card) *catalog.Card {
		if checked += len(rows); checked%core.ProgressEvery < len(rows) {
			core.Tell(j.progress, "checking", int64(checked), int64(j.report.Rows))
		}
		return j.change(designation, rows, stored)
	})
}

func (j *importJob) add(row table.Row) error {
	column := j.columns.known.designation
	if err := input.CheckDesignation(row.Cells[column]); err != nil {
		return problemAt(row.Line, column+1, err)
	}
	d := classify.Parse(row.Cells[column])
	if d.System == classify.Unknown && totalRow.MatchString(row.Cells[column]) {
		return problemAt(row.Line, column+1, message.New("import.Total", row.Cells[column]))
	}
	if d.Rest != "" {
		j.report.warn(row.Line, column+1, message.New("import.HasRest", d.Rest, d.WithoutRest()))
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
			j.report.warn(row.Line, column+1, message.New("import.AboveHeader"))
		}
	}
}

// change returns the card that the rows ask for, or nil if it is stored already or any row of it is bad.
func (j *importJob) change(designation string, rows []table.Row, stored *catalog.Card) *catalog.Card {
	card, problems := j.columns.card(designation, rows, stored)
	if err := j.checkStored(stored, card, problems); err != nil {
		for _, row := range rows {
			j.report.bad(problemAt(row.Line, j.columns.known.designation+1, err))
		}
		return nil
	}
	switch {
	case len(problems) > 0:
		j.report.bad(problems...)
		return nil
	case stored == nil:
		j.report.New++
		j.tally.Add(nil, &card.Document)
	case !card.Equal(stored):
		j.report.Changed++
		j.tally.Add(&stored.Document, &card.Document)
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
