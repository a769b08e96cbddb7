package table

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A Format is a kind of file that tables are written as.
type Format string

// The formats.
const (
	CSV  Format = "csv"
	XLSX Format = "xlsx"
)

// Write writes the rows that fill gives, the header first. [Open] reads each cell back as it was given.
func Write(out io.Writer, format Format, scratch string, fill func(row func([]string) error) error) error {
	switch format {
	case CSV:
		return writeCSV(out, fill)
	case XLSX:
		return writeXLSX(out, scratch, fill)
	}
	return fmt.Errorf("there is no format %q", format)
}

func writeCSV(out io.Writer, fill func(func([]string) error) error) error {
	w := bufio.NewWriter(out)
	line := []byte(utf8Coding.mark) // or Excel takes the file for the local code page
	err := fill(func(values []string) error {
		// A quoted first cell tells the reader that the row's line breaks are meant.
		breaks := slices.ContainsFunc(values, func(value string) bool { return strings.ContainsAny(value, "\r\n") })
		for i, value := range values {
			if i > 0 {
				line = append(line, ',')
			}
			cell := writeCell(value, false)
			if breaks || strings.ContainsAny(cell, "\",;\t") {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			line = append(line, cell...)
		}
		_, err := w.Write(append(line, "\r\n"...))
		line = line[:0]
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}
