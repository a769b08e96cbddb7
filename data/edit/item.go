// Package edit changes the items of a rules folder by splicing its text, so that all else stays as it was typed.
package edit

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// A Value is what a key holds. With no texts the key is absent. One text that is no List is a scalar.
type Value struct {
	Texts []string `json:"texts,omitempty"`
	List  bool     `json:"list,omitempty"`
}

func (v Value) isList() bool { return v.List || len(v.Texts) > 1 }

func (v Value) equal(other Value) bool {
	return v.isList() == other.isList() && slices.Equal(v.Texts, other.Texts)
}

// An Item holds values by key, with dots for nesting: "name", "who", "who.group".
type Item map[string]Value

// Equal reports whether both say the same in the same shape.
func (item Item) Equal(other Item) bool { return maps.EqualFunc(item, other, Value.equal) }

// An Op adds, changes or deletes one item. Keys that are not in Set stay as they are,
// but a scalar such as "who" and the keys below it replace each other.
type Op struct {
	List   string `json:"list"`
	ID     string `json:"id"`
	Delete bool   `json:"delete,omitempty"`
	Set    Item   `json:"set,omitempty"`
	// NewLogin renames a user wherever the YAML names them. Such ops that follow each other are done at once.
	NewLogin string `json:"-"`
}

// Key is the id under which [Read] gives the item.
func (op Op) Key() string { return keyOf(op.List, op.ID) }

func keyOf(list, id string) string {
	if list == "users" {
		return access.Login(id)
	}
	return id
}

var lists = []string{"rules", "users", "positions", "groups", "products", "types", "classes", "sections", testList, "invariants"}

func checkList(list string) error {
	if !slices.Contains(lists, list) {
		return message.New("edit.UnknownList", list, strings.Join(lists, ", "))
	}
	return nil
}

func (op Op) check() error {
	if strings.TrimSpace(op.ID) == "" || !utf8.ValidString(op.ID) {
		return message.New("edit.NoID", op.List)
	}
	if op.NewLogin != "" && (op.List != "users" || op.Delete || len(op.Set) > 0) {
		return message.New("edit.NotRenamable", op.List, op.ID)
	}
	for key, value := range op.Set {
		switch {
		case slices.Contains(strings.Split(key, "."), "") || !utf8.ValidString(key):
			return message.New("edit.NotKey", op.List, op.ID, key)
		case !utf8.ValidString(strings.Join(value.Texts, " ")):
			return message.New("edit.NotUTF8", op.List, op.ID, key)
		case key == "id" && (len(value.Texts) != 1 || keyOf(op.List, value.Texts[0]) != op.Key()):
			return message.New("edit.IDChanged", op.List, op.ID)
		case len(value.Texts) > 0 && len(op.Set.part(key)) > 1:
			return message.New("edit.ValueAndKeys", op.List, op.ID, key)
		}
	}
	return checkList(op.List)
}

// on returns what the op makes of an item. Nil stands for none.
func (op Op) on(old Item) Item {
	if op.Delete {
		return nil
	}
	item := Item{}
	if op.List != testList {
		item["id"] = Value{Texts: []string{op.ID}}
	}
	maps.Copy(item, old)
	for key, value := range op.Set {
		switch {
		case key == "id":
		case len(value.Texts) > 0:
			maps.DeleteFunc(item, func(other string, _ Value) bool { return isBelow(other, key) || isBelow(key, other) })
			item[key] = value
		case len(op.Set.part(key)) == 0: // else only a word gives way, and to drop the other cells would widen a rule
			maps.DeleteFunc(item, func(other string, _ Value) bool { return other == key || isBelow(other, key) })
		}
	}
	return item
}

func isBelow(key, parent string) bool {
	return len(key) > len(parent) && key[len(parent)] == '.' && strings.HasPrefix(key, parent)
}

// part returns the values at a key and below it.
func (item Item) part(at string) Item {
	part := Item{}
	for key, value := range item {
		if len(value.Texts) > 0 && (key == at || isBelow(key, at)) {
			part[key] = value
		}
	}
	return part
}

// usualOrder is the one that the docs' examples have.
var usualOrder = strings.Fields(`id code name email parent head user group position groups role clearance disabled attributes
	parts items chief prefixes can cannot document designation product products type section class label status
	who except what allow deny never always from until include_heads reason approved_by on hour context`)

// names lists the keys directly after a prefix, which is empty or ends in a dot.
func (item Item) names(prefix string) (names []string) {
	for key := range item {
		if rest, ok := strings.CutPrefix(key, prefix); ok {
			name, _, _ := strings.Cut(rest, ".")
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b string) int { // as unsigned, an unknown key comes last
		return cmp.Or(cmp.Compare(uint(slices.Index(usualOrder, a)), uint(slices.Index(usualOrder, b))), cmp.Compare(a, b))
	})
	return slices.Compact(names)
}
