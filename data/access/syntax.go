package access

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"dopusk/internal/message"
)

// Text returns the file in UTF-8 with no mark, or says where it is not text.
func (f File) Text() ([]byte, Problems) {
	p := &parser{file: f.Name}
	text, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), f.Data)
	if err != nil {
		p.report(Place{f.Name, 1, 1}, "rules.NotText", err)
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
		case p.checkExtent(&root):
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
	p.decode(node, reflect.ValueOf(document).Elem(), &field{title: message.New("rules.File")}, false)
}

// checkText finds the first byte that is not text. A code page is never guessed,
// since a wrong guess would change ids.
func (p *parser) checkText(text []byte) {
	at := Place{p.file, 1, 1}
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == utf8.RuneError && size == 1, r == 0:
			p.report(at, "rules.NotUTF8", fmt.Sprintf("0x%02X", text[0]))
			return
		case r == utf8.RuneError:
			p.report(at, "rules.LostCharacter")
			return
		case r < ' ' && r != '\t' && r != '\r' && r != '\n':
			p.report(at, "rules.ControlCharacter", fmt.Sprintf("%U", r))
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
		p.report(Place{p.file, 1, 1}, "rules.YAML", err)
		return
	}
	at := Place{p.file, max(fault.Mark.Line, 1), max(fault.Mark.Column, 1)}
	switch context := fault.ContextMark; {
	case strings.Contains(fault.Message, "exceeded max depth"): // the library's own bound, which is higher
		p.report(at, tooDeep, maxDepth)
	case strings.Contains(fault.Message, "cannot start any token"):
		p.report(at, "rules.YAMLToken", fault.Message)
	case fault.ContextMsg != "" && context.Line > 0 && context != fault.Mark:
		p.report(at, "rules.YAMLWithin", fault.Message, fault.ContextMsg, context.Line, context.Column)
	default:
		p.report(at, "rules.YAML", fault.Message)
	}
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
			p.report(p.at(key), "rules.KeyNotText", shape(key))
			continue
		case first != nil:
			p.report(p.at(key), "rules.RepeatedKey", key.Value, p.at(first))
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
		p.report(p.at(source), "rules.BadMerge")
	}
	var all []pair
	for _, item := range source.Content {
		all = append(all, p.merged(unalias(item))...)
	}
	return all
}
