package table

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

const (
	textFormat  = 49 // "@": a cell stays text even after someone edits it
	columnWidth = 28
)

func writeXLSX(out io.Writer, scratch string, fill func(func([]string) error) error) (err error) {
	book := excelize.NewFile(excelize.Options{TmpDir: scratch})
	defer func() { err = errors.Join(err, book.Close()) }()
	w := sheetWriter{}
	if w.style, err = book.NewStyle(&excelize.Style{NumFmt: textFormat}); err != nil {
		return err
	}
	if w.stream, err = book.NewStreamWriter(book.GetSheetName(0)); err != nil {
		return err
	}
	if err := fill(w.row); err != nil {
		return err
	}
	if err := w.stream.Flush(); err != nil {
		return err
	}
	return book.Write(out)
}

type sheetWriter struct {
	stream *excelize.StreamWriter
	style  int
	rows   int
}

func (w *sheetWriter) row(values []string) error {
	switch w.rows++; {
	case w.rows > excelize.TotalRows:
		return fmt.Errorf("a sheet holds %d rows, and there are more: use --format csv", excelize.TotalRows)
	case len(values) > excelize.MaxColumns:
		return fmt.Errorf("a sheet holds %d columns, and there are %d: use --format csv", excelize.MaxColumns, len(values))
	case w.rows == 1:
		frozenHeader := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
		if err := errors.Join(w.stream.SetColWidth(1, len(values), columnWidth), w.stream.SetPanes(frozenHeader)); err != nil {
			return err
		}
	}
	cells := make([]any, len(values))
	for i, value := range values {
		cell := writeCell(value, true)
		if len(cell) > excelize.TotalCellChars && len(utf16.Encode([]rune(cell))) > excelize.TotalCellChars {
			return fmt.Errorf("a cell holds %d characters, and column %d of %s has more: use --format csv", excelize.TotalCellChars, i+1, values[0])
		}
		if strings.ContainsFunc(cell, notInXML) {
			return fmt.Errorf("a cell cannot hold the control character in column %d of %s: use --format csv", i+1, values[0])
		}
		if cell != "" {
			cells[i] = excelize.Cell{StyleID: w.style, Value: cell}
		}
	}
	return w.stream.SetRow("A"+strconv.Itoa(w.rows), cells)
}

func notInXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
}
