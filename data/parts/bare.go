package parts

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"dopusk/data/table"
)

// readBare reads a database's dump. Package table cannot, since it finds a file's shape from its header.
func (b *Bill) readBare(s Source) error {
	text, err := readText(s)
	if err != nil {
		return err
	}
	var problems []error
	add := func(line int, cells []string) {
		if strings.TrimSpace(strings.Join(cells, "")) != "" {
			problems = append(problems, b.add(table.Row{Line: line, Cells: cells}, s.Columns))
		}
	}
	first, _, _ := strings.Cut(strings.TrimLeft(text, "\r\n"), "\n")
	if strings.Contains(first, "\t") && !strings.Contains(text, "\t\"") && !strings.Contains("\n"+text, "\n\"") {
		for i, line := range strings.Split(text, "\n") { // such a dump quotes nothing, not even the inches in 1/2"
			add(i+1, strings.Split(line, "\t"))
		}
		return errors.Join(problems...)
	}
	reader := csv.NewReader(strings.NewReader(text))
	if strings.Contains(first, "\t") {
		reader.Comma = '\t'
	} else if strings.Contains(first, ";") {
		reader.Comma = ';'
	}
	for {
		cells, err := reader.Read()
		switch bad, isBad := errors.AsType[*csv.ParseError](err); {
		case err == nil:
			line, _ := reader.FieldPos(0)
			add(line, cells)
		case isBad:
			problems = append(problems, b.fault(bad.StartLine, "%v", bad.Err))
		case errors.Is(err, io.EOF):
			return errors.Join(problems...)
		default:
			return err
		}
	}
}

func readText(s Source) (string, error) {
	data, err := os.ReadFile(s.File)
	if err != nil {
		return "", err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return "", fmt.Errorf("%s: columns go by number only in a text file: type a header row into the workbook", s.File)
	}
	encoding, err := htmlindex.Get(cmp.Or(s.Encoding, "utf-8"))
	if err != nil {
		return "", fmt.Errorf("the encoding %q is unknown", s.Encoding)
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(encoding.NewDecoder()), data)
	if i := bytes.IndexAny(data, "\ufffd\x00"); i >= 0 {
		return "", fmt.Errorf("%s:%d: this is not %s text: name the file's encoding with --encoding",
			s.File, bytes.Count(data[:i], []byte("\n"))+1, cmp.Or(s.Encoding, "UTF-8"))
	}
	return string(data), err
}
