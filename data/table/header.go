package table

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"dopusk/internal/message"
)

// maxAbove is how many rows with something in them may stand above the header.
const maxAbove = 100

// A key is the names of the column that makes a row the header.
type key []string

// in returns the column with the earliest of the names, or -1. With no names, any text will do.
func (k key) in(cells []string) int {
	if k == nil {
		return slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
	}
	column, best := -1, len(k)
	for i, cell := range cells {
		if n := slices.Index(k[:best], Fold(cell)); n >= 0 {
			column, best = i, n
		}
	}
	return column
}

func (k key) names() *message.Message {
	var names []*message.Message
	for _, name := range k {
		names = append(names, message.New("table.Header", name))
	}
	if last := len(names) - 1; last > 0 {
		names = []*message.Message{message.Join(names[:last], ", "), names[last]}
	}
	return message.Or(names)
}

func (k key) findHeader(s source) (header record, above []Row, err error) {
	var firstBad error // a bad row may be a title, or the very header
	for size := 0; len(above) <= maxAbove && size <= maxRowBytes; {
		r := nextFilled(s)
		if r.ended() {
			break
		}
		if p, ok := errors.AsType[Problem](r.err); r.err != nil && (!ok || p.Fatal) {
			return r, nil, r.err
		}
		if k.in(r.Cells) >= 0 {
			return r, above, r.err
		}
		above, firstBad = append(above, r.Row), cmp.Or(firstBad, r.err)
		size += r.size()
	}
	if len(above) == 0 {
		return header, nil, noHeader(1, "table.Empty")
	}
	if p, ok := errors.AsType[Problem](firstBad); ok {
		return header, above, noHeader(p.Line, "table.NoHeaderBadLine", k.names(), p.Origin.Or(p.Message))
	}
	return header, above, noHeader(above[0].Line, "table.NoHeader", k.names())
}

func (t *Table) readHeader() error {
	top, above, err := t.key.findHeader(t.source)
	if err != nil {
		return err
	}
	if len(above) > 0 {
		t.note("table.HeaderLine", top.Line)
	}
	t.Above, t.keyColumn, t.width, t.atTop = above, t.key.in(top.Cells), len(top.Cells), true
	t.tiers = [][]string{trimEnd(top.Cells)}
	names := slices.Clone(top.Cells)
	for _, column := range top.merged {
		names[column] = ""
	}

	// In a sheet, the key's cell may be merged down over a second tier of names.
	if below := t.read(); below.err == nil && below.sparse && below.Line == top.Line+1 && t.key.in(below.Cells) == t.keyColumn {
		t.tiers = append(t.tiers, trimEnd(below.Cells))
		names = joinTiers(top.Cells, below)
	} else {
		t.ahead = &below
	}
	t.Header = Row{top.Line, trimEnd(names)}
	if s, ok := t.source.(*sheet); ok {
		s.width = len(t.Header.Cells)
	}
	return nil
}

func joinTiers(upper []string, lower record) []string {
	names := make([]string, max(len(upper), len(lower.Cells)))
	copy(names, upper)
	for i, name := range lower.Cells {
		if slices.Contains(lower.merged, i) {
			names[i] = ""
		} else if name != names[i] {
			names[i] = strings.TrimSpace(names[i] + " " + name)
		}
	}
	return names
}

// repeatsTop reports whether the row is the header or a title again, as on each page of a printed list.
func (t *Table) repeatsTop(cells []string) bool {
	cells = trimEnd(cells)
	return slices.ContainsFunc(t.tiers, func(tier []string) bool { return slices.EqualFunc(cells, tier, strings.EqualFold) }) ||
		slices.ContainsFunc(t.Above, func(title Row) bool { return slices.Equal(cells, trimEnd(title.Cells)) })
}

// isOtherHeader asks for a key cell with no digit, because a card's title may well be the key's name.
func (t *Table) isOtherHeader(cells []string) bool {
	return (t.keyColumn >= len(cells) || !hasDigit(cells[t.keyColumn])) && t.key.in(cells) >= 0
}

// numbersColumns reports whether the row is the "1, 2, 3" that printed forms have under the header.
func numbersColumns(cells []string) bool {
	n := 0
	for _, cell := range cells {
		if cell == "" {
			continue
		}
		if n++; cell != strconv.Itoa(n) {
			return false
		}
	}
	return n >= 2
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }
