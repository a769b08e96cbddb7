package table

import (
	"cmp"
	"context"
	"strings"

	"github.com/xuri/excelize/v2"

	"dopusk/data/table/internal/xmlscan"
	"dopusk/internal/message"
)

// maxMarks bounds the memory that a sheet's merged areas and flawed cells take.
const maxMarks = 2 << 20

// A survey is a first pass over a sheet. It is needed because the merged areas are listed after the rows,
// and it refuses a broken sheet before any row is given out.
type survey struct {
	merges     []area // by top row
	flaws      []flaw // by row
	lastRow    int
	hiddenRows int
}

// An area counts from 1, and holds its edges.
type area struct{ left, top, right, bottom int32 }

// A flaw is a cell that has no value to show.
type flaw struct {
	row, column int32
	kind        flawKind
}

type flawKind uint8

const (
	sound flawKind = iota
	errorValue
	uncalculated
)

func (f flaw) problem(line int, shown string) Problem {
	name, _ := excelize.CoordinatesToCellName(int(f.column), line) // the name only helps
	if f.kind == errorValue {
		return problem(line, int(f.column), "table.CellError", name, shown)
	}
	return problem(line, int(f.column), "table.NoStoredValue", name)
}

func (s *survey) checkSize() error {
	if len(s.merges)+len(s.flaws) > maxMarks {
		return fatal(0, "table.TooManyMarks", maxMarks)
	}
	return nil
}

func (b *xlsxBook) survey(ctx context.Context, name string, progress func(done, total int64)) (survey, error) {
	rows, err := b.reader(name)
	if err != nil {
		return survey{}, err
	}
	defer rows.close()
	s := surveyor{in: rows.in}
	for told := int64(0); s.in.Next(); {
		if done := s.in.Offset(); done > told+1<<20 {
			if told = done; ctx.Err() != nil {
				break
			}
			if progress != nil {
				progress(done, int64(rows.file.UncompressedSize64))
			}
		}
		if err := s.see(); err != nil {
			return survey{}, damaged(err)
		}
		if err := s.checkSize(); err != nil {
			return survey{}, err
		}
	}
	if err := s.in.Err(); err != nil {
		return survey{}, damagedPart(rows.file, err)
	}
	s.lastRow = s.row
	return s.survey, ctx.Err()
}

type surveyor struct {
	survey
	position
	in            *xmlscan.Scanner
	inData, inRow bool
	cell          surveyedCell
}

type surveyedCell struct {
	kind                     string
	formula, inValue, stored bool
}

func (s *surveyor) see() error {
	switch s.in.Kind {
	case xmlscan.Start:
		return s.start()
	case xmlscan.Text:
		s.cell.stored = s.cell.stored || s.cell.inValue
	case xmlscan.End:
		s.end()
	}
	return nil
}

func (s *surveyor) start() error {
	switch string(s.in.Name) {
	case "sheetData":
		s.inData = true
	case "row":
		return s.startDataRow()
	case "c":
		if s.inData && !s.inRow {
			return message.New("table.StrayCell", s.row)
		}
		s.cell = surveyedCell{kind: kindOf(s.in.Attr("t"))}
		return s.startCell(s.in)
	case "f":
		s.cell.formula = true
	case "v": // only a formula that gives text can give nothing
		s.cell.inValue, s.cell.stored = true, s.cell.kind == "str"
	case "is":
		s.cell.stored = true
	case "mergeCell":
		return s.merge(string(s.in.Attr("ref")))
	}
	return nil
}

func (s *surveyor) startDataRow() error {
	if !s.inData { // the anchor of a button
		return nil
	}
	if s.inRow {
		return message.New("table.NestedRow", s.row)
	}
	if isTrue(s.in.Attr("hidden")) {
		s.hiddenRows++
	}
	s.inRow = true
	return s.startRow(s.in)
}

func (s *surveyor) end() {
	s.cell.inValue = false
	switch string(s.in.Name) {
	case "sheetData":
		s.inData = false
	case "row":
		s.inRow = false
	case "c":
		if s.cell.formula && !s.cell.stored {
			s.flaws = append(s.flaws, flaw{int32(s.row), int32(s.column), uncalculated})
		} else if s.cell.kind == "e" {
			s.flaws = append(s.flaws, flaw{int32(s.row), int32(s.column), errorValue})
		}
	}
}

func (s *surveyor) merge(ref string) error {
	from, to, _ := strings.Cut(ref, ":")
	left, top, err := excelize.CellNameToCoordinates(from)
	if err != nil {
		return err
	}
	right, bottom, err := excelize.CellNameToCoordinates(cmp.Or(to, from))
	s.merges = append(s.merges, area{int32(left), int32(top), int32(right), int32(bottom)})
	return err
}
