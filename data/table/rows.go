package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"dopusk/data/table/internal/xmlscan"
	"dopusk/internal/message"
)

// Shared strings and formats can make a row far longer than the file.
var errLongRow = errors.New("the row is too long")

// A position is the row and the cell that the reading of a sheet has reached, from 1.
type position struct{ row, column int }

func (p *position) startRow(in *xmlscan.Scanner) error {
	row, err := p.row+1, error(nil)
	if number := in.Attr("r"); len(number) > 0 {
		row, err = strconv.Atoi(string(number))
	}
	if err != nil || row <= p.row || row > excelize.TotalRows {
		return message.New("table.RowNumber", p.row)
	}
	*p = position{row: row}
	return nil
}

func (p *position) startCell(in *xmlscan.Scanner) (err error) {
	column := p.column + 1
	if name := in.Attr("r"); len(name) > 0 {
		column, err = columnOf(name)
	}
	switch {
	case err != nil:
		return err
	case column <= p.column:
		return message.New("table.CellOrder", p.row)
	case column > excelize.MaxColumns:
		return message.New("table.TooManyCells", p.row, excelize.MaxColumns)
	}
	p.column = column
	return nil
}

// columnOf reads a usual name such as AB12 itself, since the library takes longer over it than all the rest of a cell takes.
func columnOf(name []byte) (int, error) {
	column, row, i := 0, 0, 0
	for ; i < min(len(name), 2) && name[i] >= 'A' && name[i] <= 'Z'; i++ {
		column = column*26 + int(name[i]-'A') + 1
	}
	for ; i < len(name) && name[i] >= '0' && name[i] <= '9' && row <= excelize.TotalRows; i++ {
		row = row*10 + int(name[i]-'0')
	}
	if i == len(name) && column > 0 && row > 0 && row <= excelize.TotalRows {
		return column, nil
	}
	column, _, err := excelize.CellNameToCoordinates(string(name))
	return column, err
}

// A rowReader gives the rows that a worksheet stores, each cell as its format shows it.
type rowReader struct {
	position
	book   *xlsxBook
	file   *zip.File
	part   io.ReadCloser
	in     *xmlscan.Scanner
	inData bool
	width  int // of the last row

	value, inline []byte // of the current cell
}

func (b *xlsxBook) rows(name string) (storedRows, error) { return b.reader(name) }

func (r *rowReader) close() error { return r.part.Close() }

func (b *xlsxBook) reader(name string) (*rowReader, error) {
	file := b.files[name]
	if file == nil {
		return nil, damaged(message.New("table.MissingSheet", name))
	}
	part, err := file.Open()
	if err != nil {
		return nil, damaged(err)
	}
	return &rowReader{book: b, file: file, part: part, in: xmlscan.New(part)}, nil
}

// next returns the next stored row, or [io.EOF].
func (r *rowReader) next() (Row, error) {
	for r.in.Next() {
		switch {
		case r.in.Kind == xmlscan.Text:
		case string(r.in.Name) == "sheetData":
			r.inData = r.in.Kind == xmlscan.Start
		case r.inData && r.in.Kind == xmlscan.Start && string(r.in.Name) == "row":
			if err := r.startRow(r.in); err != nil {
				return Row{}, damaged(err)
			}
			cells, err := r.cells()
			if errors.Is(err, errLongRow) {
				err = tooLong(r.row)
			}
			return Row{r.row, cells}, err
		}
	}
	if err := r.in.Err(); err != nil {
		return Row{}, damagedPart(r.file, err)
	}
	return Row{}, io.EOF
}

func (r *rowReader) cells() ([]string, error) {
	cells, size := make([]string, 0, min(r.width, 64)), 0
	for depth := r.in.Depth(); r.in.Next() && r.in.Depth() >= depth; {
		if r.in.Kind != xmlscan.Start || string(r.in.Name) != "c" {
			continue
		}
		if err := r.startCell(r.in); err != nil {
			return nil, damaged(err)
		}
		shown, err := r.cell()
		switch size += len(shown); {
		case err != nil:
			return nil, err
		case size > maxRowBytes:
			return nil, errLongRow
		case shown != "":
			cells = append(cells, make([]string, r.column-len(cells))...)
			cells[r.column-1] = shown
		}
	}
	if err := r.in.Err(); err != nil {
		return nil, damagedPart(r.file, err)
	}
	r.width = len(cells)
	return cells, nil
}

func (r *rowReader) cell() (string, error) {
	kind, style, hasInline := kindOf(r.in.Attr("t")), number(r.in.Attr("s")), false
	r.value = r.value[:0]
	for depth := r.in.Depth(); r.in.Child(depth); {
		switch string(r.in.Name) {
		case "v":
			r.value = r.in.AppendText(r.value[:0])
		case "is":
			r.inline, hasInline = readString(r.in, r.inline), true
		}
	}
	switch {
	case kind == "str": // the result of a formula
		return string(r.value), nil
	case kind == "inlineStr" && hasInline:
		return r.book.styles.showText(style, string(r.inline))
	case kind == "inlineStr", kind == "s" && len(r.value) == 0:
		return r.book.styles.showText(style, string(r.value))
	case kind != "s":
		return r.book.styles.showValue(style, kind, string(r.value))
	}
	i := number(bytes.TrimSpace(r.value))
	if !r.book.strings.has(i) {
		return "", nil
	}
	text, err := r.book.strings.at(i)
	if err != nil {
		return "", err
	}
	return r.book.styles.showText(style, text)
}

// kindOf turns a cell's attribute t into a string without allocating. An unknown kind is read as a number.
func kindOf(t []byte) string {
	for _, kind := range [...]string{"s", "inlineStr", "str", "b", "d", "e"} {
		if string(t) == kind {
			return kind
		}
	}
	return "n"
}

// number is 0 for what is no number.
func number(text []byte) int {
	if len(text) == 0 {
		return 0
	}
	n, _ := strconv.Atoi(string(text))
	return n
}
