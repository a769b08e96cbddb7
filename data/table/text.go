package table

import (
	"cmp"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

// A text is a CSV or TSV file. It is not read with encoding/csv, which either refuses the quote
// in `Труба 1/2"` or lets one that is never closed take in the rest of the file.
type text struct {
	content   *io.SectionReader
	coding    coding
	lines     *lines
	separator string

	width, keyColumn int // of the header; 0 while it is being looked for
}

// sepLine is how Excel is told the separator. Saved again, the line gains quotes or empty cells.
var sepLine = regexp.MustCompile(`^"?(?i:sep)=([\t -~])"?[,;\t ]*$`)

var separators = [...]string{",", ";", "\t"}

// likeliestSeparator is for a file whose header is not known. It is the one that cuts most rows alike, into most cells.
func likeliestSeparator(content *io.SectionReader, c coding) (best string) {
	most := -1
	for _, separator := range separators {
		rows, _ := topRows(newText(content, c, separator))
		cuts := map[int]int{} // by width
		for _, cells := range rows {
			if cuts[len(cells)] += len(cells) - 1; cuts[len(cells)] > most {
				best, most = separator, cuts[len(cells)]
			}
		}
	}
	return cmp.Or(best, ",")
}

// openText takes the separator that makes the widest header of the earliest line.
func openText(content *io.SectionReader, c coding, k key) *text {
	if k == nil {
		return newText(content, c, likeliestSeparator(content, c))
	}
	best, header := ",", Row{}
	for _, separator := range separators {
		r, _, _ := k.findHeader(newText(content, c, separator)) // the table meets the same error, and reports it
		if k.in(r.Cells) >= 0 && (header.Line == 0 || cmp.Or(header.Line-r.Line, len(r.Cells)-len(header.Cells)) > 0) {
			best, header = separator, r.Row
		}
	}
	t := newText(content, c, best)
	t.width, t.keyColumn = len(trimEnd(header.Cells)), k.in(header.Cells)
	return t
}

func newText(content *io.SectionReader, c coding, separator string) *text {
	content = io.NewSectionReader(content, 0, content.Size())
	t := &text{content: content, coding: c, lines: newLines(c.reader(content)), separator: separator}
	if first, ok := t.lines.next(); ok {
		first.text = strings.TrimPrefix(first.text, utf8Coding.mark)
		if named := sepLine.FindStringSubmatch(first.text); named != nil {
			t.separator = named[1]
		} else {
			t.lines.putBack(first)
		}
	}
	return t
}

func (t *text) next() record {
	first, ok := t.lines.next()
	if !ok {
		return record{err: cmp.Or(t.lines.err(), io.EOF)}
	}
	s := splitter{text: t, rest: first.text, taken: []line{first}}
	cells, err := s.split()
	r := record{Row: Row{Line: first.number}, err: err}
	if err != nil {
		t.lines.putBack(s.taken[1:]...) // they are rows in their own right
		return r
	}
	r.Cells = cells
	if len(s.taken) == 1 && t.coding.wide == nil && t.coding.page == nil && utf8.ValidString(first.text) && !strings.Contains(first.text, "\x00") {
		return r // one look at the line is quicker than one at each cell
	}
	for i, cell := range cells {
		if cells[i], ok = t.coding.decode(cell); !ok {
			r.err = problem(r.Line, i+1, "table.CellEncoding", t.coding.name)
		} else if strings.Contains(cell, "\x00") {
			r.err = problem(r.Line, i+1, "table.ZeroByte")
		}
	}
	return r
}

func (t *text) progress() (done, total int64) {
	done, _ = t.content.Seek(0, io.SeekCurrent) // staying in place cannot fail
	return done, t.content.Size()
}

func (t *text) close() error { return nil }
