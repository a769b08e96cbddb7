package edit

import (
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"dopusk/data/access"
)

// loginKeys are the keys of each list that hold logins.
var loginKeys = map[string][]string{
	"users":      {"id"},
	"groups":     {"head"},
	"products":   {"chief"},
	"rules":      {"who.user", "except.user", "approved_by"},
	"invariants": {"who.user", "except.user"},
	"tests":      {"user"},
}

// A Mention is a place where the YAML names a user.
type Mention struct {
	List, Key string // such as "rules" and "except.user"
	Item      Item
	Place     access.Place
}

// Mentions returns by login all that name a user, the user's own item included.
func Mentions(files []access.File) (map[string][]Mention, error) {
	all := map[string][]Mention{}
	for _, file := range files {
		s, err := parse(file)
		if err != nil {
			return nil, err
		}
		for _, l := range s.leaves() {
			if login := access.Login(l.node.Value); l.isLogin() {
				all[login] = append(all[login], Mention{l.list, l.key, itemOf(l.item), access.Place{File: s.Name, Line: l.node.Line, Column: l.node.Column}})
			}
		}
	}
	return all, nil
}

// A leaf is one use of a scalar. Aliases may give a node several.
type leaf struct {
	list, key  string
	item, node *yaml.Node
}

func (l leaf) isLogin() bool { return slices.Contains(loginKeys[l.list], l.key) }

func (s *sheet) leaves() (all []leaf) {
	for _, list := range slices.Sorted(maps.Keys(s.lists)) {
		for _, entry := range s.lists[list] {
			for _, item := range unalias(entry.value).Content {
				all = leaf{list: list, item: item}.below(item, all)
			}
		}
	}
	return all
}

func (l leaf) below(node *yaml.Node, all []leaf) []leaf {
	switch l.node = unalias(node); l.node.Kind {
	case yaml.MappingNode:
		for _, entry := range pairs(node) {
			inner := l
			inner.key = strings.TrimPrefix(l.key+"."+entry.key.Value, ".")
			all = inner.below(entry.value, all)
		}
	case yaml.SequenceNode:
		for _, each := range l.node.Content {
			all = l.below(each, all)
		}
	default:
		all = append(all, l)
	}
	return all
}
