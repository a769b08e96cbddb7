package edit

import (
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
)

const (
	blanks = " \t"
	spaces = " \t\r\n"
	breaks = "\r\n\u0085\u2028\u2029" // as the parser counts lines
)

// A text finds where nodes lie, since the parser tells only the line and column at which each starts.
type text struct {
	body    string // ends in a line break
	eol     string
	unended bool  // the last line break is not in the file
	lines   []int // where each starts

	// The last place that was found, so that one long line is not walked from its start for each item.
	line, column, offset int
}

func newText(body string) *text {
	t := &text{body: body, eol: "\n", lines: []int{0}}
	if i := strings.IndexAny(body, "\r\n"); i >= 0 && strings.HasPrefix(body[i:], "\r\n") {
		t.eol = "\r\n"
	} else if i >= 0 {
		t.eol = body[i : i+1]
	}
	if t.unended = strings.TrimRight(body, "\r\n") == body; t.unended {
		t.body += t.eol
	}
	for i, r := range t.body {
		if (r < ' ' || r > '~') && strings.ContainsRune(breaks, r) && !strings.HasPrefix(t.body[i:], "\r\n") {
			t.lines = append(t.lines, i+utf8.RuneLen(r))
		}
	}
	return t
}

// start is where a node's anchor or tag is, if it has one.
func (t *text) start(node *yaml.Node) int {
	if t.line != node.Line {
		t.line, t.column, t.offset = node.Line, 1, t.lines[min(node.Line, len(t.lines))-1]
	}
	for ; t.column < node.Column; t.column++ {
		_, size := utf8.DecodeRuneInString(t.body[t.offset:])
		t.offset += size
	}
	for ; t.column > node.Column; t.column-- {
		_, size := utf8.DecodeLastRuneInString(t.body[:t.offset])
		t.offset -= size
	}
	return t.offset
}

func (t *text) is(at int, set string) bool {
	return at >= 0 && at < len(t.body) && strings.IndexByte(set, t.body[at]) >= 0
}

func (t *text) over(at int, set string) int {
	for t.is(at, set) {
		at++
	}
	return at
}

func (t *text) back(at int, set string) int {
	for t.is(at-1, set) {
		at--
	}
	return at
}

func (t *text) until(at int, set string) int {
	for at < len(t.body) && !t.is(at, set) {
		at++
	}
	return at
}

// next passes over spaces and comments.
func (t *text) next(at int) int {
	for at = t.over(at, spaces); t.is(at, "#"); {
		at = t.over(t.nextLine(at), spaces)
	}
	return at
}

func (t *text) lineStart(at int) int { return strings.LastIndexAny(t.body[:at], "\r\n") + 1 }

func (t *text) nextLine(at int) int {
	if at = t.until(at, "\r\n"); strings.HasPrefix(t.body[at:], "\r\n") {
		at++
	}
	return min(at+1, len(t.body))
}

func (t *text) startsLine(at int) bool {
	at = t.back(at, blanks)
	return at == 0 || t.is(at-1, "\r\n")
}

func (t *text) endsLine(at int) bool { return t.is(t.over(at, blanks), "#\r\n") }

func (t *text) indent(at int) string { return strings.Repeat(" ", at-t.lineStart(at)) }

// content is where a node starts after its anchor and tag.
func (t *text) content(node *yaml.Node) int {
	at := t.start(node)
	for t.is(at, "&!") {
		at = t.next(t.until(at, spaces))
	}
	return at
}

func isFlow(node *yaml.Node) bool { return node.Style&yaml.FlowStyle != 0 }

func isBlock(node *yaml.Node) bool { return node != nil && len(node.Content) > 0 && !isFlow(node) }

// isBlank is true of the value of `key:`, which has no text.
func isBlank(node *yaml.Node) bool { return isNull(node) && node.Value == "" }

func (t *text) end(node *yaml.Node) int {
	switch last := len(node.Content) - 1; {
	case node.Kind == yaml.AliasNode:
		return t.start(node) + len("*") + len(node.Value)
	case node.Kind == yaml.ScalarNode:
		return t.scalarEnd(node)
	case last < 0:
		return t.next(t.content(node)+1) + 1
	default:
		at := t.end(node.Content[last])
		if !isFlow(node) {
			return at
		}
		for at = t.next(at); t.is(at, ",:"); {
			at = t.next(at + 1)
		}
		return min(at+1, len(t.body))
	}
}

func (t *text) scalarEnd(node *yaml.Node) int {
	if isBlank(node) {
		return t.start(node)
	}
	at := t.content(node)
	switch {
	case node.Style&yaml.DoubleQuotedStyle != 0:
		for at = t.until(at+1, `"\`); t.is(at, `\`); {
			at = t.until(at+2, `"\`)
		}
		return at + 1
	case node.Style&yaml.SingleQuotedStyle != 0:
		for t.is(at, "'") {
			at = t.until(at+1, "'") + 1
		}
		return at
	case node.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		at = t.until(at, "\r\n")
	}
	for i := range len(node.Value) { // with no escapes, only the spaces differ from the value's
		if strings.IndexByte(spaces, node.Value[i]) < 0 {
			at = t.over(at, spaces) + 1
		}
	}
	return min(at, len(t.body))
}

// afterColon is where the text of a key's value may start.
func (t *text) afterColon(key *yaml.Node) int { return t.next(t.end(key)) + 1 }

// A span is the text of one entry of a list or a mapping.
type span struct{ from, to int }

func (t *text) spans(node *yaml.Node) (spans []span) {
	if node.Kind == yaml.MappingNode {
		for i := 0; i < len(node.Content); i += 2 {
			spans = append(spans, span{t.start(node.Content[i]), t.end(node.Content[i+1])})
		}
		return spans
	}
	at := t.content(node)
	for _, item := range node.Content {
		from := t.next(at) // the dash
		if isFlow(node) {
			from = t.start(item)
		}
		at = t.end(item)
		spans = append(spans, span{from, at})
	}
	return spans
}
