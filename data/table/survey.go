package table

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxMarks bounds the memory that a sheet's merged areas and flawed cells take.
const maxMarks = 4 << 20

// A survey is what the library's row reader does not tell about a sheet. That reader also takes
// broken XML for the end of the sheet, so a survey is the proof that no row is lost.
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
		return problem(line, int(f.column), "the cell %s shows the error %s: mend its formula, or type the value", name, shown)
	}
	return problem(line, int(f.column), "the formula in %s has no stored value: open the workbook in a spreadsheet, and save it again", name)
}

func surveySheet(ctx context.Context, p parts, name string, progress func(done, total int64)) (survey, error) {
	file, err := p.sheet(name)
	if err != nil {
		return survey{}, damaged(err)
	}
	part, err := file.Open()
	if err != nil {
		return survey{}, damaged(err)
	}
	defer part.Close()
	var s surveyor
	var told int64
	for decoder := xml.NewDecoder(part); ctx.Err() == nil; {
		if done := decoder.InputOffset(); progress != nil && done > told+1<<20 {
			told = done
			progress(done, int64(file.UncompressedSize64))
		}
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			slices.SortFunc(s.merges, func(a, b area) int { return cmp.Compare(a.top, b.top) })
			return s.survey, nil
		}
		if err == nil {
			err = s.see(token)
		}
		if err != nil {
			return survey{}, damaged(err)
		}
		if len(s.merges)+len(s.flaws) > maxMarks {
			return survey{}, fatal(0, "the sheet has more than %d merged areas and cells in error: save it as CSV", maxMarks)
		}
	}
	return survey{}, ctx.Err()
}

type surveyor struct {
	survey
	column int
	cell   surveyedCell
}

type surveyedCell struct {
	kind                     string
	formula, inValue, stored bool
}

func (s *surveyor) see(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return s.start(token)
	case xml.CharData:
		s.cell.stored = s.cell.stored || s.cell.inValue
	case xml.EndElement:
		if s.cell.inValue = false; token.Name.Local != "c" {
			break
		}
		if s.cell.formula && !s.cell.stored {
			s.flaws = append(s.flaws, flaw{int32(s.lastRow), int32(s.column), uncalculated})
		} else if s.cell.kind == "e" {
			s.flaws = append(s.flaws, flaw{int32(s.lastRow), int32(s.column), errorValue})
		}
	}
	return nil
}

func (s *surveyor) start(element xml.StartElement) (err error) {
	switch element.Name.Local {
	case "row":
		return s.startRow(element)
	case "c":
		previous := s.column
		s.column, s.cell = s.column+1, surveyedCell{kind: attribute(element, "t")}
		if name := attribute(element, "r"); name != "" {
			s.column, _, err = excelize.CellNameToCoordinates(name)
		}
		if err == nil && s.column <= previous {
			err = fmt.Errorf("the cells of row %d are out of order", s.lastRow)
		}
	case "f":
		s.cell.formula = true
	case "v": // only a formula that gives text can give nothing
		s.cell.inValue, s.cell.stored = true, s.cell.kind == "str"
	case "is":
		s.cell.stored = true
	case "mergeCell":
		return s.merge(attribute(element, "ref"))
	}
	return err
}

func (s *surveyor) startRow(element xml.StartElement) error {
	if element.Name.Space != "" && !strings.Contains(element.Name.Space, "spreadsheetml") { // the anchor of a button
		return nil
	}
	row, err := strconv.Atoi(cmp.Or(attribute(element, "r"), strconv.Itoa(s.lastRow+1)))
	if err != nil || row <= s.lastRow || row > excelize.TotalRows {
		return fmt.Errorf("the row after %d has a wrong number", s.lastRow)
	}
	s.lastRow, s.column = row, 0
	if hidden := attribute(element, "hidden"); hidden == "1" || hidden == "true" {
		s.hiddenRows++
	}
	return nil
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

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
