package reference

import (
	"strings"

	"go.yaml.in/yaml/v3"
)

// The YAML is built from nodes because marshalling would quote 007 and no,
// which people type bare. A nil node is a value to leave out.

type field struct {
	key   string
	value *yaml.Node
}

func mapping(fields ...field) *yaml.Node {
	var content []*yaml.Node
	for _, f := range fields {
		if f.value != nil {
			content = append(content, text(f.key), f.value)
		}
	}
	if content == nil {
		return nil
	}
	return &yaml.Node{Kind: yaml.MappingNode, Content: content}
}

// text is bare unless it would be read as null or a merge. The encoder adds the
// quotes that the syntax calls for.
func text(s string) *yaml.Node {
	if s == "" {
		return nil
	}
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: s}
	if s == "~" || s == "<<" || strings.EqualFold(s, "null") {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

func flag(set bool) *yaml.Node {
	if !set {
		return nil
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!bool", Value: "true"}
}

func list(values []string) *yaml.Node {
	if len(values) == 0 {
		return nil
	}
	n := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, v := range values {
		n.Content = append(n.Content, text(v))
	}
	return n
}

func cell(values []string) *yaml.Node {
	if len(values) == 1 {
		return text(values[0])
	}
	return list(values)
}

func block(key string, entries []*yaml.Node) field {
	if len(entries) == 0 {
		return field{key, nil}
	}
	return field{key, &yaml.Node{Kind: yaml.SequenceNode, Content: entries}}
}

// entries varies the style from one entry to the next, so that one id is met
// both bare and quoted.
func entries[T interface{ node() *yaml.Node }](values []T) []*yaml.Node {
	nodes := make([]*yaml.Node, len(values))
	for i, v := range values {
		nodes[i] = v.node()
		if i%2 == 1 {
			nodes[i].Style = yaml.FlowStyle
		}
		if i%3 == 2 {
			quoteValues(nodes[i])
		}
	}
	return nodes
}

func quoteValues(n *yaml.Node) {
	if n.Kind == yaml.ScalarNode && n.Tag == "" {
		n.Style = yaml.DoubleQuotedStyle
	}
	for i, child := range n.Content {
		if isKey := n.Kind == yaml.MappingNode && i%2 == 0; !isKey {
			quoteValues(child)
		}
	}
}
