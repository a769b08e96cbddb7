package table

import (
	"bytes"
	"cmp"
	"io"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"

	"dopusk/data/table/internal/xmlscan"
)

// odsRows reads one sheet of an OpenDocument spreadsheet, which stores each cell as it is shown.
type odsRows struct {
	book   *odsBook
	in     *xmlscan.Scanner
	survey *survey // to fill in, or nil

	// The last row that was read. It stands for those from first to last.
	cells       []string
	first, last int
	filled      bool
	size        int

	text []byte // of the current cell
}

func (r *odsRows) close() error { return nil }

func (r *odsRows) next() (Row, error) {
	for !r.filled || r.first > r.last {
		if err := r.readRow(); err != nil {
			return Row{}, err
		}
	}
	r.first++
	return Row{r.first - 1, slices.Clone(r.cells)}, nil
}

// count reads how often something is repeated. Programs fill a sheet out with millions of empty rows.
func (r *odsRows) count(attr string) int { return min(max(1, number(r.in.Attr(attr))), 1<<26) }

func (r *odsRows) readRow() error {
	for depth := r.in.Depth(); r.in.Next() && r.in.Depth() >= sheetDepth; {
		if r.in.Kind == xmlscan.End {
			depth = min(depth, r.in.Depth())
		}
		if r.in.Kind != xmlscan.Start || r.in.Depth() != depth+1 {
			continue
		}
		switch string(r.in.Name) {
		case "table-header-rows", "table-rows", "table-row-group":
			depth++
		case "table-row":
			return r.readCells()
		}
	}
	return cmp.Or(r.book.fault(), io.EOF)
}

func (r *odsRows) readCells() error {
	r.first = min(r.last, excelize.TotalRows) + 1
	r.last, r.cells, r.size, r.filled = r.first+r.count("number-rows-repeated")-1, r.cells[:0], 0, false
	hidden := r.in.HasAttr("visibility", "collapse") || r.in.HasAttr("visibility", "filter")
	var flaws []flaw
	for column, depth := 1, r.in.Depth(); r.in.Child(depth); {
		covered := string(r.in.Name) == "covered-table-cell" // what it holds is not shown
		if !covered && string(r.in.Name) != "table-cell" {
			continue
		}
		repeats := r.count("number-columns-repeated")
		if !covered {
			kind, err := r.readCell(column, repeats)
			if err != nil {
				return err
			}
			if kind != sound && flaws == nil { // a row is refused for its first
				flaws = []flaw{{column: int32(column), kind: kind}}
			}
		}
		column = min(column+repeats, excelize.MaxColumns+1)
	}
	if r.survey == nil || !r.filled {
		return r.book.fault()
	}
	if r.survey.lastRow = r.last; hidden {
		r.survey.hiddenRows += r.last - r.first + 1
	}
	for row := r.first; flaws != nil && row <= r.last; row++ {
		r.survey.flaws = append(r.survey.flaws, flaw{int32(row), flaws[0].column, flaws[0].kind})
	}
	return cmp.Or(r.book.fault(), r.survey.checkSize())
}

// shownError is how a formula's error looks in the programs that do not mark one.
var shownError = regexp.MustCompile(`^(#\p{Lu}[\p{Lu}/0]+[!?]|#N/A|#Н/Д|(Err|Ошибка):\d{3})$`)

// shortened is how a number looks that does not fit its column.
var shortened = regexp.MustCompile(`^(#+|\d([.,]\d+)?E\+\d+)$`)

func (r *odsRows) readCell(column, repeats int) (kind flawKind, err error) {
	wide, tall := r.count("number-columns-spanned"), r.count("number-rows-spanned")
	formula, failed := r.in.Attr("formula") != nil, r.in.HasAttr("value-type", "error")
	r.text = r.text[:0]
	for _, name := range [...]string{"string-value", "date-value", "time-value", "boolean-value", "value"} {
		if len(r.text) == 0 { // it stays if the cell has no text to show
			r.text = append(r.text, r.in.Attr(name)...)
		}
	}
	stored, value := r.in.Attr("value-type") != nil, string(r.in.Attr("value"))
	shown := r.readParagraphs()
	if isShortWhole(value) && shortened.Match(r.text) {
		r.text = append(r.text[:0], value...)
	}
	switch {
	case failed, formula && shownError.Match(r.text):
		kind = errorValue
	case formula && !stored && !shown:
		kind = uncalculated
	case len(r.text) == 0:
		return sound, nil
	}
	if r.last > excelize.TotalRows || column+max(repeats, wide)-1 > excelize.MaxColumns {
		return kind, fatal(r.first, "table.LargeSheet", excelize.TotalRows, excelize.MaxColumns)
	}
	if r.size += len(r.text) * repeats; r.size > maxRowBytes {
		return kind, tooLong(r.first)
	}
	if r.filled = true; r.survey == nil {
		r.cells = append(r.cells, make([]string, column-1-len(r.cells))...)
		r.cells = append(r.cells, slices.Repeat([]string{string(r.text)}, repeats)...)
		return kind, nil
	}
	for row := r.first; (wide > 1 || tall > 1) && row <= r.last && err == nil; row += tall {
		r.survey.merges = append(r.survey.merges, area{int32(column), int32(row), int32(column + wide - 1), int32(row + tall - 1)})
		err = r.survey.checkSize()
	}
	return kind, err
}

// readParagraphs puts the cell's own text, without its comments and pictures, in the place of its value.
func (r *odsRows) readParagraphs() (found bool) {
	for depth := r.in.Depth(); r.in.Child(depth) && len(r.text) <= maxRowBytes; {
		if name := string(r.in.Name); name != "p" && name != "h" {
			continue
		}
		if r.text = append(r.text, '\n'); !found {
			r.text, found = r.text[:0], true
		}
		r.readParagraph()
	}
	return found
}

func (r *odsRows) readParagraph() {
	paragraph := r.in.Depth()
	for depth := paragraph; r.in.Next() && r.in.Depth() >= paragraph && len(r.text) <= maxRowBytes; {
		switch {
		case r.in.Kind == xmlscan.End:
			depth = min(depth, r.in.Depth())
		case r.in.Kind == xmlscan.Text && r.in.Depth() == depth:
			r.text = append(r.text, r.in.Text...)
		case r.in.Kind == xmlscan.Start && r.in.Depth() == depth+1:
			switch string(r.in.Name) {
			case "s":
				r.text = append(r.text, bytes.Repeat([]byte(" "), min(r.count("c"), maxRowBytes+1))...)
			case "tab":
				r.text = append(r.text, '\t')
			case "line-break":
				r.text = append(r.text, '\n')
			case "annotation", "note", "frame", "ruby-text":
			default:
				depth++
			}
		}
	}
}
