// Package table reads the tables that people keep cards in.
package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Row is one row of a table, with as many cells as the header. Cells have no outer spaces.
type Row struct {
	Line  int // where it starts, from 1
	Cells []string
}

// A Problem is what is wrong with one row. The rows after it can still be read.
type Problem struct {
	Line    int    `json:"line"`
	Column  int    `json:"column,omitempty"` // of the table, from 1; 0 for the whole row
	Message string `json:"message"`
}

func (p Problem) Error() string {
	if p.Column == 0 {
		return fmt.Sprintf("%d: %s", p.Line, p.Message)
	}
	return fmt.Sprintf("%d:%d: %s", p.Line, p.Column, p.Message)
}

// A Table is an open table, read row by row.
type Table struct {
	Header Row

	csv  *csv.Reader
	size int64
}

// Open reads the header of a UTF-8 CSV file.
func Open(file io.ReaderAt, size int64) (*Table, error) {
	text := bufio.NewReader(io.NewSectionReader(file, 0, size))
	if mark, _, err := text.ReadRune(); err == nil && mark != '\uFEFF' {
		_ = text.UnreadRune() // cannot fail after a read
	}
	t := &Table{csv: csv.NewReader(text), size: size}
	t.csv.FieldsPerRecord = -1
	header, err := t.read()
	if errors.Is(err, io.EOF) {
		return nil, Problem{Line: 1, Message: "the table is empty"}
	}
	t.Header = header
	return t, err
}

// Next returns the next row that is not empty, a [Problem] in the place of a bad one, or [io.EOF].
func (t *Table) Next() (Row, error) {
	row, err := t.read()
	if width := len(t.Header.Cells); err == nil && len(row.Cells) != width {
		return row, Problem{Line: row.Line, Message: fmt.Sprintf("the row has %d cells and the header %d", len(row.Cells), width)}
	}
	return row, err
}

// Progress tells how much of the table has been read, in units of its own.
func (t *Table) Progress() (done, total int64) { return t.csv.InputOffset(), t.size }

func (t *Table) read() (Row, error) {
	for {
		cells, err := t.csv.Read()
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return Row{}, Problem{Line: fault.StartLine, Message: fault.Err.Error()}
		} else if err != nil {
			return Row{}, err
		}
		line, _ := t.csv.FieldPos(0)
		for i, cell := range cells {
			if !utf8.ValidString(cell) {
				return Row{}, Problem{line, i + 1, "this is not UTF-8 text: save the table as CSV in UTF-8"}
			}
			cells[i] = strings.TrimSpace(cell)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			return Row{line, cells}, nil
		}
	}
}
