package edit

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding/unicode"
)

// A splice puts text in place of a span. Its lines end in "\n", whatever the file's do.
type splice struct {
	span
	text string
}

func (s *sheet) put(from, to int, text string) {
	s.splices = append(s.splices, splice{span{from, to}, text})
}

// spliced returns the file's new bytes, in its own encoding.
func (s *sheet) spliced() ([]byte, error) {
	// Stable, so that what ends an inner list comes before what follows it in the outer one.
	slices.SortStableFunc(s.splices, func(a, b splice) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	var out []byte
	at := 0
	for _, each := range s.splices {
		out = append(out, s.body[at:max(at, min(each.from, len(s.body)))]...)
		out = append(out, strings.ReplaceAll(each.text, "\n", s.eol)...)
		at = max(at, min(each.to, len(s.body)))
	}
	if out = append(out, s.body[at:]...); s.unended {
		out = bytes.TrimSuffix(out, []byte(s.eol))
	}
	switch {
	case bytes.HasPrefix(s.Data, []byte("\xEF\xBB\xBF")):
		return unicode.UTF8BOM.NewEncoder().Bytes(out)
	case bytes.HasPrefix(s.Data, []byte("\xFF\xFE")):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(out)
	case bytes.HasPrefix(s.Data, []byte("\xFE\xFF")):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().Bytes(out)
	}
	return out, nil
}

// A plan says which entries of a list or a mapping go, and which come.
type plan struct {
	gone   map[int]bool
	before map[int][]string // an entry that stays
	last   []string
}

func (s *sheet) rearrange(node *yaml.Node, p plan) {
	switch {
	case len(p.gone)+len(p.before)+len(p.last) == 0:
	case len(node.Content) == 0:
		s.put(s.content(node)+1, s.content(node)+1, strings.Join(p.last, ", "))
	case isFlow(node):
		s.rearrangeFlow(s.spans(node), p)
	default:
		s.rearrangeBlock(node, p)
	}
}

func (s *sheet) rearrangeBlock(node *yaml.Node, p plan) {
	spans := s.spans(node)
	last := spans[len(spans)-1]
	lead := s.indent(last.from)
	if node.Kind == yaml.SequenceNode {
		lead += "-" + strings.Repeat(" ", max(1, s.over(last.from+1, " ")-last.from-1))
	}
	insert := func(at int, entries []string) {
		for _, entry := range entries {
			s.put(at, at, lead+indented(entry, len(lead))+"\n")
		}
	}
	for i, entry := range spans {
		insert(s.lineStart(entry.from), p.before[i])
		switch {
		case !p.gone[i]:
		case s.startsLine(entry.from):
			s.put(s.lineStart(entry.from), s.nextLine(entry.to), "")
		default: // the item's dash stays
			s.put(s.back(entry.from, blanks), entry.to, "")
		}
	}
	insert(s.nextLine(last.to), p.last)
}

func (s *sheet) rearrangeFlow(spans []span, p plan) {
	kept := len(spans) - 1 // the last that stays
	for p.gone[kept] {
		kept--
	}
	last := spans[len(spans)-1]
	trailing := s.is(s.next(last.to), ",")
	for i, entry := range spans {
		for _, added := range p.before[i] {
			s.put(entry.from, entry.from, added+s.separator(entry))
		}
		comma := s.next(entry.to)
		if s.is(comma, ",") && (p.gone[i] || i == kept && !trailing && p.last == nil) {
			s.put(comma, comma+1, "")
		}
		switch {
		case !p.gone[i]:
		case s.isAlone(entry):
			s.put(s.lineStart(entry.from), s.nextLine(entry.to), "")
		case i > kept && p.last == nil && !s.startsLine(entry.from):
			s.put(s.back(entry.from, blanks), entry.to, "")
		case s.endsLine(s.over(entry.to, blanks+",")):
			s.put(entry.from, entry.to, "")
		default:
			s.put(entry.from, s.over(entry.to, blanks+","), "")
		}
	}
	if p.last != nil {
		s.appendFlow(last, kept == len(spans)-1, trailing, p.last)
	}
}

func (s *sheet) appendFlow(last span, stays, trailing bool, entries []string) {
	added := strings.Join(entries, s.separator(last))
	switch {
	case s.isAlone(last):
		if trailing {
			added += ","
		} else if stays {
			s.put(last.to, last.to, ",")
		}
		s.put(s.nextLine(last.to), s.nextLine(last.to), s.indent(last.from)+added+"\n")
	case stays:
		s.put(last.to, last.to, s.separator(last)+added)
	default:
		s.put(last.from, last.from, added)
	}
}

// isAlone reports whether an entry in brackets has its lines to itself.
func (t *text) isAlone(entry span) bool {
	return t.startsLine(entry.from) && t.endsLine(t.over(entry.to, blanks+","))
}

func (t *text) separator(neighbour span) string {
	if t.isAlone(neighbour) {
		return ",\n" + t.indent(neighbour.from)
	}
	return ", "
}

func indented(lines string, by int) string {
	return strings.ReplaceAll(lines, "\n", "\n"+strings.Repeat(" ", by))
}
