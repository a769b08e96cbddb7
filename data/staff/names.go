package staff

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
	"dopusk/data/edit"
)

// names tells where the rules name a user or a group.
type names struct {
	yaml  map[string][]edit.Mention
	rules map[string]edit.Item
	rego  map[string][]string // places, by each text and each word of a text, in lower case
	free  map[string][]string // places, by the value of a free attribute that site policy may read
}

func readNames(files []access.File) (n *names, err error) {
	n = &names{rego: map[string][]string{}, free: map[string][]string{}}
	if n.yaml, err = edit.Mentions(files); err != nil {
		return nil, err
	}
	if n.rules, err = edit.Read(files, "rules"); err != nil {
		return nil, err
	}
	for _, file := range files {
		if strings.EqualFold(path.Ext(file.Name), ".rego") {
			n.readRego(file)
		}
	}
	if n.rego["attributes"] != nil {
		n.readAttributes()
	}
	return n, nil
}

// readRego leaves a file that does not parse to the check, which follows every plan and says more.
func (n *names) readRego(file access.File) {
	data, _ := file.Text()
	module, err := ast.ParseModule(file.Name, string(data))
	if err != nil || module == nil {
		return
	}
	for _, rule := range module.Rules {
		ast.WalkTerms(rule, func(term *ast.Term) bool {
			if value, isText := term.Value.(ast.String); isText {
				text := access.Login(string(value))
				words := strings.FieldsFunc(text, func(r rune) bool {
					return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-", r)
				})
				for _, word := range sorted(append(words, text)) {
					n.rego[word] = append(n.rego[word], fmt.Sprintf("site policy (%s:%d)", file.Name, cmp.Or(term.Location, rule.Location).Row))
				}
			}
			return false
		})
	}
}

func (n *names) readAttributes() {
	for login, mentions := range n.yaml {
		for _, m := range mentions {
			for key, value := range m.Item {
				if m.List != "users" || !strings.HasPrefix(key, "attributes.") || strings.HasPrefix(key, importedKey) {
					continue
				}
				for _, text := range value.Texts {
					n.free[access.Login(text)] = append(n.free[access.Login(text)], fmt.Sprintf("%s of %s (%s:%d)", key, login, m.Place.File, m.Place.Line))
				}
			}
		}
	}
}

// beyondRenaming lists the places that may mean the user, and that only a person can judge.
func (n *names) beyondRenaming(login string) []string {
	return sorted(slices.Concat(n.rego[login], n.free[login]))
}

// ofUser lists what was written for the holder of a login, but for the heads that are about to be replaced.
// A `can` test counts: it would fail for a new holder, and so stop the import that takes the old one's rights away.
func (n *names) ofUser(login string, getsHead func(group string) bool) (places []string) {
	for _, m := range n.yaml[login] {
		var what string
		switch id := text(m.Item, "id"); {
		case m.List == "rules" && m.Key != "approved_by":
			what = "the rule " + id
		case m.List == "invariants":
			what = "the invariant " + id
		case m.List == "groups" && !getsHead(id), m.List == "products":
			what = "the " + m.Key + " of " + id
		case m.List == "tests" && text(m.Item, "can") != "":
			what = "a test"
		default:
			continue
		}
		places = append(places, fmt.Sprintf("%s (%s:%d)", what, m.Place.File, m.Place.Line))
	}
	return append(places, n.beyondRenaming(login)...)
}

// limiting lists what may keep a card from the members of a group.
func (n *names) limiting(group string) (places []string) {
	for _, id := range slices.Sorted(maps.Keys(n.rules)) {
		key := "except.group"
		if text(n.rules[id], "deny") != "" {
			key = "who.group"
		}
		if slices.Contains(n.rules[id][key].Texts, group) {
			places = append(places, "the rule "+id)
		}
	}
	return append(places, sorted(n.rego[access.Login(group)])...)
}
