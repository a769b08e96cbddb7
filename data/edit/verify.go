package edit

import (
	"maps"
	"slices"

	"go.yaml.in/yaml/v4"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// finish makes the splices, and reads the result again: YAML has more forms than the splicing knows.
func (f *folder) finish(s *sheet) (access.File, error) {
	if s.splices == nil {
		return s.File, nil
	}
	data, err := s.spliced()
	if err != nil {
		return access.File{}, err
	}
	after, err := parse(access.File{Name: s.Name, Data: data})
	if err != nil || !maps.EqualFunc(s.lists, after.lists, func(a, b []pair) bool { return slices.EqualFunc(a, b, f.became) }) {
		return access.File{}, message.New("edit.Unsafe", s.Name)
	}
	return after.File, nil
}

// became reports whether a list holds what was asked for, and nothing else in it has changed.
func (f *folder) became(before, after pair) bool {
	if !slices.Contains(lists, before.key.Value) {
		return same(before.value, after.value)
	}
	rest := unalias(after.value).Content
	for _, node := range unalias(before.value).Content {
		switch want, changes := f.wanted[node]; {
		case changes && want == nil:
		case len(rest) == 0, changes && !want.Equal(itemOf(rest[0])), !changes && !same(node, rest[0]):
			return false
		default:
			rest = rest[1:]
		}
	}
	return slices.EqualFunc(f.added[before.value], rest, func(want Item, node *yaml.Node) bool { return want.Equal(itemOf(node)) })
}

func same(a, b *yaml.Node) bool {
	a, b = unalias(a), unalias(b)
	return a.Kind == b.Kind && a.Tag == b.Tag && a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, same)
}
