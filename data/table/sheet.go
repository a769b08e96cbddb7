package table

import (
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"

	"dopusk/internal/message"
)

// A sheet gives the rows of a worksheet as a spreadsheet shows them.
type sheet struct {
	survey    // what is left of it
	book      workbook
	rows      storedRows
	allowance *allowance
	width     int // of the header, to which each row will be filled out
	stored    Row // the next one that the file has, which leaves empty rows out
	line      int
	open      []openMerge
}

// maxCovered is how many cells of a row the merged areas may cover. It lets a program list each area twice.
const maxCovered = 2 * excelize.MaxColumns

// An openMerge is a merged area that the reading has reached.
type openMerge struct {
	area
	value string
	flaw  flawKind
}

func (s *sheet) next() (r record) {
	defer func() {
		if fault := recover(); fault != nil { // the library trusts some of a file's numbers
			r = record{err: damaged(fault)}
		}
	}()
	if s.stored.Line <= s.line {
		stored, err := s.rows.next()
		if err != nil {
			return record{err: err}
		}
		s.stored = stored
	}
	s.line++
	r = record{Row: Row{Line: s.line}, sparse: true}
	if s.stored.Line == s.line {
		r.Cells = s.stored.Cells
	}

	var flaws []flaw
	for len(s.flaws) > 0 && int(s.flaws[0].row) <= s.line {
		flaws, s.flaws = append(flaws, s.flaws[0]), s.flaws[1:]
	}
	flaws, err := s.spreadMerges(&r, flaws)
	if err == nil && len(r.Cells) > 0 {
		err = s.allowance.take(r.Row, max(len(r.Cells), s.width)+len(s.open))
	}
	if err != nil {
		return record{err: err}
	}
	if len(flaws) > 0 {
		r.err = flaws[0].problem(s.line, cellAt(r.Cells, flaws[0].column))
	}
	return r
}

// spreadMerges gives each cell of a merged area the value of its first, and its flaw too.
func (s *sheet) spreadMerges(r *record, flaws []flaw) ([]flaw, error) {
	s.open = slices.DeleteFunc(s.open, func(m openMerge) bool { return int(m.bottom) < s.line })
	for ; len(s.merges) > 0 && int(s.merges[0].top) <= s.line; s.merges = s.merges[1:] {
		m := openMerge{area: s.merges[0], value: cellAt(r.Cells, s.merges[0].left)}
		if i := slices.IndexFunc(flaws, func(f flaw) bool { return f.column == m.left }); i >= 0 {
			m.flaw = flaws[i].kind
		}
		if s.open = append(s.open, m); len(s.open) > maxCovered {
			break
		}
	}
	covered := 0
	for _, m := range s.open {
		if covered += max(1, int(m.right-m.left)+1); covered > maxCovered {
			return nil, damaged(message.New("table.MergesOverlap", s.line))
		}
		r.Cells = append(r.Cells, make([]string, max(0, int(m.right)-len(r.Cells)))...)
		for column := int(m.left) - 1; column < int(m.right); column++ {
			if r.Cells[column] = m.value; column >= int(m.left) && m.value != "" {
				r.merged = append(r.merged, column)
			}
		}
		if m.flaw != sound {
			flaws = append(flaws, flaw{column: m.left, kind: m.flaw})
		}
	}
	return flaws, nil
}

// cellAt counts columns from 1.
func cellAt(cells []string, column int32) string {
	if int(column) > len(cells) {
		return ""
	}
	return cells[column-1]
}

func (s *sheet) progress() (done, total int64) { return int64(s.line), int64(s.lastRow) }

func (s *sheet) close() error { return errors.Join(s.rows.close(), s.book.close()) }
