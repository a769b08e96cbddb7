// Package parts reads a bill of materials, and plans the edits that give the rules' products its structure.
package parts

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"dopusk/data/table"
)

// A Source says where the bill is, and how to read it.
type Source struct {
	File, Encoding, Sheet string
	Columns               Columns // if any is given, the file has no header row
}

// Columns count from 1, and 0 is a column that is not there.
type Columns struct{ Whole, Part, WholeName, PartName int }

// A Bill is the rows of a bill of materials.
type Bill struct {
	file  string
	rows  []row
	notes []string
}

// A row with only a whole or only a part just names a product.
type row struct {
	line                             int
	whole, part, wholeName, partName string
}

var (
	wholeHeaders     = []string{"whole", "assembly", "parent", "изделие", "сборка", "сборочная единица", "куда входит"}
	partHeaders      = []string{"part", "component", "child", "составная часть", "деталь", "компонент", "что входит"}
	wholeNameHeaders = []string{"whole name", "whole_name", "assembly name", "parent name", "наименование изделия", "наименование сборки"}
	partNameHeaders  = []string{
		"part name", "part_name", "component name", "child name", "name", "наименование составной части", "наименование детали", "наименование",
	}
)

// Read returns the whole bill, or an error that names every bad row.
func Read(ctx context.Context, s Source) (*Bill, error) {
	b := &Bill{file: s.File}
	var err error
	if s.Columns == (Columns{}) {
		err = b.readTable(ctx, s)
	} else {
		err = b.readBare(s)
	}
	if err == nil && len(b.rows) == 0 {
		err = fmt.Errorf("%s lists no products", s.File)
	}
	return b, err
}

func (b *Bill) readTable(ctx context.Context, s Source) error {
	t, err := table.Open(ctx, s.File, table.Options{Key: partHeaders, Encoding: s.Encoding, Sheet: s.Sheet})
	if p, ok := errors.AsType[table.Problem](err); ok {
		return fmt.Errorf("%s\nfor a file with no header row, pass --whole-column and --part-column", p.In(s.File))
	} else if err != nil {
		return err
	}
	defer t.Close()
	columns, err := b.findColumns(t.Header)
	if err != nil {
		return err
	}
	var problems []error
	for {
		r, err := t.Next()
		p, isProblem := errors.AsType[table.Problem](err)
		switch {
		case err == nil:
			problems = append(problems, b.add(r, columns))
		case p.Fatal:
			return errors.Join(append(problems, errors.New(p.In(s.File)))...)
		case isProblem:
			problems = append(problems, errors.New(p.In(s.File)))
		case errors.Is(err, io.EOF):
			for _, note := range t.Notes {
				b.notes = append(b.notes, s.File+": "+note)
			}
			return errors.Join(problems...)
		default:
			return err
		}
	}
}

func (b *Bill) findColumns(header table.Row) (Columns, error) {
	var problems []error
	find := func(names []string) (column int) {
		for i, text := range header.Cells {
			if !slices.Contains(names, table.Fold(text)) {
				continue
			}
			if column != 0 {
				problems = append(problems, b.fault(header.Line, "the columns %q and %q mean the same: rename or delete one", header.Cells[column-1], text))
			}
			column = i + 1
		}
		return column
	}
	c := Columns{find(wholeHeaders), find(partHeaders), find(wholeNameHeaders), find(partNameHeaders)}
	if c.Whole == 0 {
		problems = append(problems, b.fault(header.Line, "no column names the whole: head it one of `%s`", strings.Join(wholeHeaders, "`, `")))
	}
	return c, errors.Join(problems...)
}

func (b *Bill) add(r table.Row, c Columns) error {
	if need := max(c.Whole, c.Part, c.WholeName, c.PartName); len(r.Cells) < need {
		return b.fault(r.Line, "the row has no column %d", need)
	}
	cell := func(column int) string {
		if column <= 0 {
			return ""
		}
		return strings.Join(strings.Fields(r.Cells[column-1]), " ")
	}
	added := row{r.Line, cell(c.Whole), cell(c.Part), cell(c.WholeName), cell(c.PartName)}
	if added.part == "" && (added.whole == "" || added.partName != "") {
		return b.fault(r.Line, "the row has no part")
	}
	b.rows = append(b.rows, added)
	return nil
}

func (b *Bill) fault(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", b.file, line, fmt.Sprintf(format, args...))
}
