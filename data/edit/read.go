package edit

import (
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// maxAliased bounds what aliases may add to a file, since a few lines of them can stand for billions of values.
const maxAliased = 1_000_000

// Read returns the items of a list by id, as they are written, with no defaults. Logins are in lower case.
// A free attribute that is a list of more than texts is left out.
func Read(files []access.File, list string) (map[string]Item, error) {
	if err := checkList(list); err != nil {
		return nil, err
	}
	items := map[string]Item{}
	if err := each(files, list, func(id string, item Item) { items[id] = item }); err != nil {
		return nil, err
	}
	return items, nil
}

func each(files []access.File, list string, visit func(id string, item Item)) error {
	names := newNamer(list)
	for _, file := range files {
		s, err := parse(file)
		if err != nil {
			return err
		}
		for _, l := range s.lists[list] {
			for _, node := range unalias(l.value).Content {
				item := itemOf(node)
				if id := names.next(item); id != "" {
					visit(id, item)
				}
			}
		}
	}
	return nil
}

// A sheet is one file, with the splices that are to be made in it.
type sheet struct {
	access.File
	*text
	lists   map[string][]pair
	aliased map[*yaml.Node]bool
	splices []splice
}

type pair struct{ key, value *yaml.Node }

// parse finds no lists in a file that is not YAML.
func parse(file access.File) (*sheet, error) {
	s := &sheet{File: file, lists: map[string][]pair{}, aliased: map[*yaml.Node]bool{}}
	if ext := strings.ToLower(path.Ext(file.Name)); ext != ".yaml" && ext != ".yml" {
		return s, nil
	}
	data, problems := file.Text()
	if problems != nil {
		return nil, problems
	}
	s.text = newText(string(data))
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	for budget := maxAliased + 2*len(data); ; {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return s, nil
		} else if err != nil {
			return nil, message.Wrap(err, "edit.NotYAML", file.Name, err)
		}
		if budget -= s.measure(&root, map[*yaml.Node]int{}, budget); budget <= 0 {
			return nil, message.New("edit.TooManyAliased", file.Name)
		}
		for _, entry := range pairs(root.Content[0]) {
			s.lists[entry.key.Value] = append(s.lists[entry.key.Value], entry)
		}
	}
}

// measure counts values up to a limit, and notes the nodes that aliases stand for.
func (s *sheet) measure(node *yaml.Node, sizes map[*yaml.Node]int, limit int) int {
	if node.Kind == yaml.AliasNode {
		s.aliased[node.Alias] = true
		if size, ended := sizes[node.Alias]; ended {
			return size
		}
		return limit
	}
	total := 1
	for _, child := range node.Content {
		total = min(total+s.measure(child, sizes, limit), limit)
	}
	if node.Anchor != "" {
		sizes[node] = total
	}
	return total
}

func unalias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

func isMerge(key *yaml.Node) bool { return key.Value == "<<" && key.ShortTag() == "!!merge" }

// pairs lists a mapping's own entries, and then those that it merges in and does not override.
func pairs(node *yaml.Node) (all []pair) {
	if node = unalias(node); node.Kind != yaml.MappingNode {
		return nil
	}
	for i := 0; i < len(node.Content); i += 2 {
		if !isMerge(node.Content[i]) {
			all = append(all, pair{unalias(node.Content[i]), node.Content[i+1]})
		}
	}
	for _, entry := range merged(node) {
		if valueOf(all, entry.key.Value) == nil {
			all = append(all, entry)
		}
	}
	return all
}

func merged(mapping *yaml.Node) (all []pair) {
	for i := 0; i < len(mapping.Content); i += 2 {
		if source := unalias(mapping.Content[i+1]); isMerge(mapping.Content[i]) {
			all = append(all, pairs(source)...)
			if source.Kind == yaml.SequenceNode {
				for _, each := range source.Content {
					all = append(all, pairs(each)...)
				}
			}
		}
	}
	return all
}

func valueOf(entries []pair, key string) *yaml.Node {
	for _, entry := range entries {
		if entry.key.Value == key {
			return entry.value
		}
	}
	return nil
}

func itemOf(node *yaml.Node) Item {
	item := Item{}
	for _, entry := range pairs(node) {
		item.read(entry.key.Value, entry.value)
	}
	return item
}

func (item Item) read(key string, node *yaml.Node) {
	switch node = unalias(node); {
	case node.Kind == yaml.MappingNode:
		for _, entry := range pairs(node) {
			item.read(key+"."+entry.key.Value, entry.value)
		}
	case node.Kind == yaml.ScalarNode && !isNull(node):
		item[key] = Value{Texts: []string{node.Value}}
	case len(node.Content) > 0:
		value := Value{List: true}
		for _, each := range node.Content {
			if unalias(each).Kind != yaml.ScalarNode {
				return
			}
			value.Texts = append(value.Texts, unalias(each).Value)
		}
		item[key] = value
	}
}

// hasUnread reports whether a node holds something that [itemOf] leaves out.
func hasUnread(node *yaml.Node) bool {
	if node = unalias(node); node.Kind == yaml.MappingNode {
		entries := pairs(node)
		return entries == nil || slices.ContainsFunc(entries, func(entry pair) bool { return hasUnread(entry.value) })
	}
	return isNull(node) || node.Kind == yaml.SequenceNode &&
		(len(node.Content) == 0 || slices.ContainsFunc(node.Content, func(each *yaml.Node) bool { return unalias(each).Kind != yaml.ScalarNode }))
}
