package access

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxAliased bounds the values that aliases may add, since a few lines of them can stand for billions.
const maxAliased = 1_000_000

// Text returns the file in UTF-8 with no mark, or says where it is not text.
func (f File) Text() ([]byte, Problems) {
	p := &parser{file: f.Name}
	text, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), f.Data)
	if err != nil {
		p.report(Place{f.Name, 1, 1}, "this is not text: %v", err)
	}
	p.checkText(text)
	return text, p.problems
}

func (p *parser) readFile(file File) {
	p.file = file.Name
	text, problems := file.Text()
	if problems != nil {
		p.problems = append(p.problems, problems...)
		p.unread = append(p.unread, string(file.Data))
		return
	}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var root yaml.Node
		switch err := decoder.Decode(&root); {
		case errors.Is(err, io.EOF):
			return
		case err != nil:
			p.reportSyntax(err)
		case p.checkAliases(&root):
			p.readDocument(root.Content[0])
			continue
		}
		p.unread = append(p.unread, string(text))
		return
	}
}

func (p *parser) readDocument(node *yaml.Node) {
	if isNull(node) {
		return
	}
	document := new(yamlDocument)
	p.documents = append(p.documents, document)
	p.decode(node, reflect.ValueOf(document).Elem(), &field{key: "a rules file"}, false)
}

// checkText finds the first byte that is not text. A code page is never guessed,
// since a wrong guess would change ids.
func (p *parser) checkText(text []byte) {
	at := Place{p.file, 1, 1}
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == utf8.RuneError && size == 1, r == 0:
			p.report(at, "this is not UTF-8 text (byte 0x%02X): save the file as UTF-8", text[0])
			return
		case r == utf8.RuneError:
			p.report(at, "a character was lost here (U+FFFD): type it again, and save the file as UTF-8")
			return
		case r < ' ' && r != '\t' && r != '\r' && r != '\n':
			p.report(at, "control character %U: remove it", r)
			return
		case r == '\n':
			at.Line, at.Column = at.Line+1, 0
		}
		at.Column++
		text = text[size:]
	}
}

func (p *parser) reportSyntax(err error) {
	fault, ok := errors.AsType[*yaml.LoadError](err)
	if !ok {
		p.report(Place{p.file, 1, 1}, "not valid YAML: %v", err)
		return
	}
	at := Place{p.file, max(fault.Mark.Line, 1), max(fault.Mark.Column, 1)}
	switch context := fault.ContextMark; {
	case strings.Contains(fault.Message, "cannot start any token"):
		p.report(at, "not valid YAML: %s; indent with spaces, not tabs, and quote text that starts with a sign", fault.Message)
	case fault.ContextMsg != "" && context.Line > 0 && context != fault.Mark:
		p.report(at, "not valid YAML: %s %s that starts at %d:%d", fault.Message, fault.ContextMsg, context.Line, context.Column)
	default:
		p.report(at, "not valid YAML: %s", fault.Message)
	}
}

// checkAliases measures what the document's aliases stand for without expanding them.
func (p *parser) checkAliases(root *yaml.Node) bool {
	sizes := map[*yaml.Node]int{} // of the anchored nodes that have ended
	var added int64
	var measure func(*yaml.Node) (size int, ok bool)
	measure = func(node *yaml.Node) (int, bool) {
		if node.Kind == yaml.AliasNode {
			size, ended := sizes[node.Alias]
			if !ended {
				p.report(p.at(node), "alias *%s stands inside its own anchor", node.Value)
				return 0, false
			}
			if added += int64(size); p.expanded.Add(int64(size)) > maxAliased {
				p.report(p.at(node), "aliases expand to more than %d values", maxAliased)
				return 0, false
			}
			return size, true
		}
		total := 1 + len(node.Value)/64 // long text counts as many values
		for _, child := range node.Content {
			size, ok := measure(child)
			if !ok {
				return 0, false
			}
			total += size
		}
		if node.Anchor != "" {
			sizes[node] = total
		}
		return total, true
	}
	_, ok := measure(root)
	if ok {
		p.aliased += added
	} else {
		p.expanded.Add(-added) // so that the next file is not blamed too
	}
	return ok
}

func (p *parser) at(node *yaml.Node) Place { return Place{p.file, node.Line, node.Column} }

func unalias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

func isEmpty(node *yaml.Node) bool {
	return isNull(node) || len(node.Content) == 0 && strings.TrimSpace(node.Value) == ""
}

type pair struct{ key, value *yaml.Node }

// pairs lists a mapping's entries once each: its own, then those that `<<` merges in.
func (p *parser) pairs(mapping *yaml.Node) []pair {
	var merged []pair
	own := make([]pair, 0, len(mapping.Content)/2)
	seen := map[string]*yaml.Node{}
	for i := 0; i < len(mapping.Content); i += 2 {
		key, value := unalias(mapping.Content[i]), mapping.Content[i+1]
		switch first := seen[key.Value]; {
		case key.Kind != yaml.ScalarNode:
			p.report(p.at(key), "a key must be text, not %s; is this a template that was not filled in?", shape(key))
			continue
		case first != nil:
			p.report(p.at(key), "repeated key %q; it is first at %s", key.Value, p.at(first))
			continue
		case key.ShortTag() == "!!merge":
			merged = p.merged(unalias(value))
		default:
			own = append(own, pair{key, value})
		}
		seen[key.Value] = key
	}
	for _, entry := range merged {
		if seen[entry.key.Value] == nil {
			seen[entry.key.Value] = entry.key
			own = append(own, entry)
		}
	}
	return own
}

func (p *parser) merged(source *yaml.Node) []pair {
	if source.Kind == yaml.MappingNode {
		return p.pairs(source)
	}
	if len(source.Content) == 0 {
		p.report(p.at(source), "`<<` merges a mapping, such as `<<: *anchor`")
	}
	var all []pair
	for _, item := range source.Content {
		all = append(all, p.merged(unalias(item))...)
	}
	return all
}
