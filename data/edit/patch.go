package edit

import (
	"maps"
	"slices"

	"go.yaml.in/yaml/v4"

	"dopusk/internal/message"
)

func (s *sheet) refuse(node *yaml.Node, key message.Key, args ...any) error {
	return message.New("edit.ByHand", s.Name, node.Line, node.Column, message.New(key, args...))
}

// checkOwn refuses a node whose change would show elsewhere too.
func (s *sheet) checkOwn(node *yaml.Node) error {
	switch {
	case s.aliased[node]:
		return s.refuse(node, "edit.Anchor", node.Anchor)
	case node.Kind == yaml.AliasNode:
		return s.refuse(node, "edit.Alias", node.Value)
	}
	return nil
}

// checkUnused refuses a node that cannot go, because an alias stands for some of it.
func (s *sheet) checkUnused(nodes ...*yaml.Node) error {
	for _, node := range nodes {
		if s.aliased[node] {
			return s.checkOwn(node)
		}
		if err := s.checkUnused(node.Content...); err != nil {
			return err
		}
	}
	return nil
}

// patchMapping makes the keys after a prefix those that are wanted.
func (s *sheet) patchMapping(node *yaml.Node, prefix string, old, want Item) error {
	if err := s.checkOwn(node); err != nil {
		return err
	}
	p, rest := plan{gone: map[int]bool{}}, maps.Clone(want)
	for i := 0; i < len(node.Content); i += 2 {
		name, value := node.Content[i], node.Content[i+1]
		key := prefix + unalias(name).Value
		part := want.part(key)
		maps.DeleteFunc(rest, func(key string, _ Value) bool { return part[key].Texts != nil })
		var err error
		switch {
		case part.Equal(old.part(key)):
		case len(part) == 0:
			p.gone[i/2], err = true, s.checkUnused(name, value)
		default:
			err = s.patchValue(pair{name, value}, key, old, want)
		}
		if err != nil {
			return err
		}
	}
	for _, entry := range merged(node) {
		if key := prefix + entry.key.Value; len(want.part(key)) == 0 && len(old.part(key)) > 0 {
			return s.refuse(node, "edit.Merged", key)
		}
	}
	for _, name := range rest.names(prefix) {
		if !want.part(prefix + name).Equal(old.part(prefix + name)) {
			p.last = append(p.last, want.entry(prefix, name, nil))
		}
	}
	s.rearrange(node, p)
	return nil
}

func (s *sheet) patchValue(entry pair, key string, old, want Item) error {
	node := entry.value
	value, isValue := want[key]
	switch {
	case node.Kind == yaml.MappingNode && !isValue:
		return s.patchMapping(node, key+".", old, want)
	case node.Kind == yaml.SequenceNode && value.isList():
		return s.patchTexts(node, key, value.Texts)
	}
	text, _ := want.value(key, node)
	switch colon := s.afterColon(entry.key); {
	case isBlank(node):
		s.put(colon, colon, " "+text)
	case isBlock(node):
		s.put(colon, colon, " "+text)
		s.put(s.nextLine(colon), s.nextLine(s.end(node)), "")
	case node.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0: // a comment may follow the header
		header := s.until(s.content(node), spaces)
		s.put(s.start(node), header, text)
		s.put(s.nextLine(header), s.nextLine(s.end(node)), "")
	default:
		s.put(s.start(node), s.end(node), text)
	}
	return s.checkUnused(node)
}

// patchTexts leaves in place the texts that stay, and so their comments.
func (s *sheet) patchTexts(node *yaml.Node, key string, want []string) error {
	p := plan{gone: map[int]bool{}, before: map[int][]string{}}
	places := map[string]int{}
	for i, each := range slices.Backward(node.Content) {
		if p.gone[i] = true; unalias(each).Kind == yaml.ScalarNode {
			places[unalias(each).Value] = i
		}
	}
	next := 0
	for _, text := range want {
		if i, found := places[text]; found && i >= next {
			delete(p.gone, i)
			p.before[i], p.last, next = p.last, nil, i+1
		} else {
			p.last = append(p.last, scalar(key, text, lastOf(node)))
		}
	}
	for i := range p.gone {
		if err := s.checkUnused(node.Content[i]); err != nil {
			return err
		}
	}
	s.rearrange(node, p)
	return s.checkOwn(node)
}
