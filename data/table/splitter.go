package table

import "strings"

// A splitter takes one row of a text apart.
type splitter struct {
	*text
	rest  string // of the current line
	taken []line
	size  int
}

func (s *splitter) split() ([]string, error) {
	cells := make([]string, 0, s.width)
	spanning := 0 // the column of the first cell that holds a line break
	for more := true; more; {
		cell, ok := s.cell()
		if !ok {
			return nil, problem(s.taken[0].number, len(cells)+1,
				"table.OpenQuote")
		}
		if cells = append(cells, cell); spanning == 0 && len(s.taken) > 1 {
			spanning = len(cells)
		}
		s.rest, more = strings.CutPrefix(s.rest, s.separator)
	}
	if spanning > 0 && s.swallowedRows() {
		return nil, problem(s.taken[0].number, spanning,
			"table.LateQuote",
			s.taken[len(s.taken)-1].number)
	}
	return cells, nil
}

// cell leaves the rest at a separator, or empty.
func (s *splitter) cell() (cell string, ok bool) {
	bare, _, _ := strings.Cut(s.rest, s.separator)
	if !s.opensQuote(bare) {
		s.rest = s.rest[len(bare):]
		return bare, true
	}
	_, s.rest, _ = strings.Cut(s.rest, `"`)
	return s.quoted()
}

// opensQuote is false for a name such as `"Заря" ООО`, which starts with a quote but is not in quotes.
func (s *splitter) opensQuote(bare string) bool {
	quotes := strings.Count(bare, `"`)
	if quotes == 0 {
		return false
	}
	bare, _ = s.coding.decode(bare) // the row is checked later
	bare = clean(bare)
	return strings.HasPrefix(bare, `"`) && (quotes%2 == 1 || strings.HasSuffix(bare, `"`))
}

func (s *splitter) quoted() (string, bool) {
	var cell strings.Builder
	for {
		before, after, found := strings.Cut(s.rest, `"`)
		cell.WriteString(before)
		switch {
		case !found:
			if cell.WriteString(s.taken[len(s.taken)-1].end); !s.takeLine() {
				return "", false
			}
		case strings.HasPrefix(after, `"`):
			cell.WriteByte('"')
			s.rest = after[1:]
		default:
			stray, _, _ := strings.Cut(after, s.separator)
			s.rest = after[len(stray):]
			stray, ok := s.coding.decode(stray)
			return cell.String(), ok && clean(stray) == ""
		}
	}
}

func (s *splitter) takeLine() bool {
	next, ok := s.lines.next()
	if ok {
		s.rest, s.taken = next.text, append(s.taken, next)
		s.size += len(next.text) + 32 // so that empty lines count too
	}
	return ok && s.size <= maxRowBytes
}

// swallowedRows tells a line break in a cell from a stray quote that an inch mark further down
// happens to close. A program that quotes the first cell knows how to quote the others.
func (s *splitter) swallowedRows() bool {
	first := strings.Split(s.taken[0].text, s.separator)
	last := strings.Split(s.taken[len(s.taken)-1].text, s.separator)
	return s.width > 1 && !strings.HasPrefix(first[0], `"`) &&
		len(first) >= s.width && len(last) >= s.width && hasDigit(last[s.keyColumn])
}
