// Package table reads tables as people save them, and writes tables that read back the same.
package table

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"dopusk/internal/message"
)

// Options say what table to look for in a file.
type Options struct {
	Key      []string // the names of the one column that must be there, by which the header is found
	Guess    bool     // if no row has the key, take for the header the one that looks most like it
	Encoding string   // of a text file or an Excel 95 workbook; by default it is found from the file
	Sheet    string   // of a workbook; by default the only one that has the header
	Scratch  string   // the folder for temporary files

	Surveyed func(done, total int64) // is told how far the first pass over a sheet has come; may be nil
}

// A Row is one row of a table, with as many cells as the header. Cells have no stray characters.
type Row struct {
	Line  int // where it starts, from 1
	Cells []string
}

// size is about the memory that the row takes.
func (r Row) size() (bytes int) {
	for _, cell := range r.Cells {
		bytes += 16 + len(cell)
	}
	return bytes
}

// A Table is an open table, read row by row.
type Table struct {
	Header Row
	Above  []Row    // the rows before the header, of any width
	Notes  []string // what was found out or passed over, so far

	language  *message.Language // of the notes
	source    source
	file      *os.File
	key       key
	keyColumn int
	tiers     [][]string // the header's rows as they stand in the file
	width     int        // of the header, with any empty cells at its end
	ahead     *record
	peeked    []record // what Next is to give first
	atTop     bool     // no row has come since a header
}

// A record is a row as the file has it.
type record struct {
	Row
	merged []int // the columns, from 0, that continue the cell on their left
	sparse bool  // empty cells at its end may be left out
	err    error // a Problem, or what ended the reading
}

type source interface {
	next() record
	progress() (done, total int64)
	close() error
}

// Open finds the table in a CSV, TSV, XLSX, XLS or ODS file. If the file is at fault, the error is a [Problem].
func Open(ctx context.Context, path string, options Options) (*Table, error) {
	t, err := open(ctx, path, options)
	if options.Guess && LacksHeader(err) {
		return openByGuess(ctx, path, options, err)
	}
	return t, err
}

func open(ctx context.Context, path string, options Options) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t := &Table{language: message.LanguageOf(ctx), file: file, key: options.Key}
	if t.source, err = openSource(ctx, file, options, t.note); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	if err := t.readHeader(); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

// Close removes the table's temporary files.
func (t *Table) Close() error { return errors.Join(t.source.close(), t.file.Close()) }

// Progress tells how much of the table has been read, in units of its own.
func (t *Table) Progress() (done, total int64) { return t.source.progress() }

// Next returns the next row that is not empty, a [Problem] in the place of a bad one, or [io.EOF].
func (t *Table) Next() (Row, error) {
	if len(t.peeked) == 0 {
		return t.next()
	}
	r := t.peeked[0]
	t.peeked = t.peeked[1:]
	return r.Row, r.err
}

// Peek returns the good rows among the next n, which Next will still give.
func (t *Table) Peek(n int) (rows []Row) {
	for i := range n {
		if i == len(t.peeked) {
			row, err := t.next()
			t.peeked = append(t.peeked, record{Row: row, err: err})
		}
		r := t.peeked[i]
		if p, ok := errors.AsType[Problem](r.err); r.err == nil {
			rows = append(rows, r.Row)
		} else if !ok || p.Fatal {
			break
		}
	}
	return rows
}

func (t *Table) next() (Row, error) {
	for {
		r := t.read()
		switch {
		case r.err != nil:
			return Row{}, r.err
		case t.repeatsTop(r.Cells):
			t.atTop = true
			t.note("table.HeaderRepeats")
		case t.atTop && numbersColumns(r.Cells):
			t.note("table.ColumnNumbers")
		case t.isOtherHeader(r.Cells):
			return Row{}, fatal(r.Line, "table.SecondHeader", t.Header.Line)
		default:
			t.atTop = false
			return t.fit(r)
		}
	}
}

func (t *Table) read() (r record) {
	if t.ahead == nil {
		return nextFilled(t.source)
	}
	r, t.ahead = *t.ahead, nil
	return r
}

// fit gives a row the header's width.
func (t *Table) fit(r record) (Row, error) {
	width := len(t.Header.Cells)
	for _, column := range r.merged {
		if column >= width || t.Header.Cells[column] == "" {
			r.Cells[column] = ""
		} else if column == t.keyColumn || column == t.keyColumn+1 {
			return Row{}, problem(r.Line, t.keyColumn+1, "table.Caption", r.Cells[column])
		}
	}
	filled := trimEnd(r.Cells)
	switch {
	case len(filled) > width && (r.sparse || len(r.Cells) == t.width):
		return Row{}, problem(r.Line, len(filled), "table.CellWithoutHeader")
	case len(filled) > width, len(r.Cells) < width && !r.sparse:
		return Row{}, problem(r.Line, 0, "table.Width", len(r.Cells), width)
	case len(r.Cells) > t.width && !r.sparse:
		t.note("table.ExtraSeparators")
	}
	return Row{r.Line, append(filled, make([]string, width-len(filled))...)}, nil
}

func (t *Table) note(key message.Key, args ...any) {
	if note := t.language.Sentence(message.New(key, args...)); !slices.Contains(t.Notes, note) {
		t.Notes = append(t.Notes, note)
	}
}

// nextFilled cleans the cells, and passes over rows that have nothing in them.
func nextFilled(s source) record {
	for {
		r := s.next()
		for i, cell := range r.Cells {
			r.Cells[i] = readCell(cell)
		}
		if r.err != nil || len(trimEnd(r.Cells)) > 0 {
			return r
		}
	}
}

func (r record) ended() bool { return errors.Is(r.err, io.EOF) }

func trimEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
