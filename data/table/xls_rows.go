package table

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"dopusk/data/table/internal/biff"
)

// xlsRows reads one sheet of an XLS workbook. A program may write its cells in any order.
type xlsRows struct {
	book *xlsBook
	runs []run // that are left, by row

	cells []string
	size  int
}

// A run is a stretch of the stream whose cells are all in one row, counted from 1.
type run struct{ row, start, end int32 }

func isCell(kind biff.Kind) bool {
	switch kind {
	case biff.LabelSst, biff.Label, biff.RString, biff.Number, biff.RK, biff.MulRk, biff.BoolErr, biff.Formula:
		return true
	}
	return false
}

// eachOfSheet stops at the next sheet, so that no record is read for several.
func (b *xlsBook) eachOfSheet(name string, visit func(r *biff.Record, at int) error) error {
	start, end := b.starts[slices.Index(b.names, name)], len(b.stream)
	for _, other := range b.starts {
		if other > start {
			end = min(end, other)
		}
	}
	return b.eachRecord(start, end, visit)
}

func (b *xlsBook) rows(name string) (storedRows, error) {
	var runs []run
	next := 0 // where a cell must be to join the last run
	err := b.eachOfSheet(name, func(r *biff.Record, at int) error {
		joins, end := at == next, at+4+r.Len()
		if !isCell(r.Kind) {
			if joins {
				next = end
			}
			return nil
		}
		if row := int32(r.Int(2) + 1); !joins || runs[len(runs)-1].row != row {
			runs = append(runs, run{row: row, start: int32(at)})
		}
		runs[len(runs)-1].end, next = int32(end), end
		if len(runs) > maxMarks {
			return fatal(0, "table.Scattered", saveAs)
		}
		return nil
	})
	slices.SortFunc(runs, func(a, b run) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.start, b.start)) })
	return &xlsRows{book: b, runs: runs}, err
}

func (b *xlsBook) survey(ctx context.Context, name string, _ func(done, total int64)) (s survey, err error) {
	err = b.eachOfSheet(name, func(r *biff.Record, _ int) error {
		const hidden = 0x20
		switch {
		case r.Kind == biff.Row:
			if r.Skip(12); r.Int(1)&hidden != 0 {
				s.hiddenRows++
			}
		case r.Kind == biff.MergeCells:
			for n := r.Int(2); n > 0 && !r.Short; n-- {
				top, bottom, left, right := r.Int(2)+1, r.Int(2)+1, r.Int(2)+1, r.Int(2)+1
				s.merges = append(s.merges, area{int32(left), int32(top), int32(min(right, excelize.MaxColumns)), int32(bottom)})
			}
		case isCell(r.Kind):
			row, column, _ := r.Int(2)+1, r.Int(2)+1, r.Int(2)
			if s.lastRow = max(s.lastRow, row); r.Kind == biff.Formula || r.Kind == biff.BoolErr {
				if v := b.value(r); v.flaw != sound {
					s.flaws = append(s.flaws, flaw{int32(row), int32(column), v.flaw})
				}
			}
		}
		return s.checkSize()
	})
	slices.SortStableFunc(s.flaws, func(a, b flaw) int { return cmp.Compare(a.row, b.row) })
	return s, cmp.Or(err, ctx.Err())
}

func (x *xlsRows) close() error { return nil }

func (x *xlsRows) next() (Row, error) {
	if len(x.runs) == 0 {
		return Row{}, io.EOF
	}
	line, stream := int(x.runs[0].row), x.book.stream
	for x.cells, x.size = nil, 0; len(x.runs) > 0 && int(x.runs[0].row) == line; x.runs = x.runs[1:] {
		for at := int(x.runs[0].start); at < int(x.runs[0].end); {
			r, rest, _ := biff.Cut(stream[at:]) // it was cut before
			if err := x.readCells(&r); errors.Is(err, errLongRow) {
				return Row{}, tooLong(line)
			} else if err != nil {
				return Row{}, err
			} else if r.Short {
				return Row{}, badRecord(at)
			}
			at = len(stream) - len(rest)
		}
	}
	return Row{line, x.cells}, nil
}

func (x *xlsRows) readCells(r *biff.Record) error {
	if !isCell(r.Kind) {
		return nil
	}
	r.Skip(2)
	for column := r.Int(2); ; column++ {
		shown, err := x.book.show(r)
		if x.size += len(shown) + 1; err != nil {
			return err
		} else if x.size > maxRowBytes {
			return errLongRow
		}
		if r.Short = r.Short || column >= excelize.MaxColumns; r.Short {
			return nil
		}
		x.cells = append(x.cells, make([]string, max(0, column+1-len(x.cells)))...)
		if x.cells[column] = shown; r.Kind != biff.MulRk || r.Len() < 6 {
			return nil
		}
	}
}

// show reads a cell's style and value.
func (b *xlsBook) show(r *biff.Record) (string, error) {
	style := r.Int(2)
	if r.Kind == biff.LabelSst {
		i := r.Int(4)
		if !b.strings.has(i) {
			r.Short = true
			return "", nil
		}
		text, err := b.strings.at(i)
		if err != nil {
			return "", err
		}
		return b.styles.showText(style, text)
	}
	switch v := b.value(r); v.kind {
	case "inlineStr":
		return b.styles.showText(style, v.text)
	case "str":
		return v.text, nil
	default:
		return b.styles.showValue(style, v.kind, v.text)
	}
}

// An xlsValue is a value as XLSX would store it. Its kind is one that [kindOf] gives.
type xlsValue struct {
	kind, text string
	flaw       flawKind
}

func (b *xlsBook) value(r *biff.Record) xlsValue {
	switch r.Kind {
	case biff.Label, biff.RString:
		return xlsValue{kind: "inlineStr", text: b.text(r, 2)}
	case biff.RK, biff.MulRk:
		return numberValue(unpackRK(uint32(r.Uint(4))))
	case biff.BoolErr:
		return truthOrError(r.Int(1), r.Int(1) != 0)
	}
	bits := r.Uint(8)
	if r.Kind == biff.Number || bits>>48 != 0xffff {
		return numberValue(math.Float64frombits(bits))
	}
	const text, truth, failure = 0, 1, 2
	switch kind := byte(bits); kind {
	case text:
		return b.formulaText(r)
	case truth, failure:
		return truthOrError(int(byte(bits>>16)), kind == failure)
	}
	return xlsValue{kind: "str"}
}

// formulaText is in a record of its own, which may follow the formula's definition for several cells.
func (b *xlsBook) formulaText(r *biff.Record) xlsValue {
	next, ok := r.Following()
	for ok && (next.Kind == biff.ShrFmla || next.Kind == biff.Array || next.Kind == biff.Table || next.Kind == biff.Continue) {
		next, ok = next.Following()
	}
	if next.Kind != biff.String {
		return xlsValue{kind: "str", flaw: uncalculated}
	}
	text := b.text(&next, 2)
	r.Short = r.Short || next.Short
	return xlsValue{kind: "str", text: text}
}

// unpackRK reads 30 bits that are a whole number or the top of a float, and may be in hundredths.
func unpackRK(packed uint32) float64 {
	const hundredths, whole = 1, 2
	n := math.Float64frombits(uint64(packed&^3) << 32)
	if packed&whole != 0 {
		n = float64(int32(packed) >> 2)
	}
	if packed&hundredths != 0 {
		n /= 100
	}
	return n
}

func numberValue(n float64) xlsValue {
	if math.IsNaN(n) || math.IsInf(n, 0) {
		return xlsValue{"str", "#NUM!", errorValue}
	}
	return xlsValue{kind: "n", text: strconv.FormatFloat(n, 'f', -1, 64)}
}

var errorNames = map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0f: "#VALUE!", 0x17: "#REF!", 0x1d: "#NAME?", 0x24: "#NUM!"}

func truthOrError(code int, isError bool) xlsValue {
	if isError {
		return xlsValue{"str", cmp.Or(errorNames[code], "#N/A"), errorValue}
	}
	return xlsValue{kind: "b", text: strconv.Itoa(min(code, 1))}
}
