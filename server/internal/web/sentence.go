package web

import (
	"cmp"
	"strings"

	"dopusk/data/access"
)

var (
	grantVerbs = map[access.Action]string{access.Card: "may know of", access.View: "may view", access.Copy: "may copy"}
	denyVerbs  = map[access.Action]string{access.Card: "may not know of", access.View: "may not view", access.Copy: "may not copy"}
)

// Sentence reads a rule out in plain words.
func (f frame) Sentence(rule *access.Rule, m *access.Model) string {
	clause := func(format, kind string, ids []string) string {
		var names []string
		for _, id := range ids {
			names = append(names, f.T("“%s”", f.nameIn(m, kind, id)))
		}
		if names == nil {
			return ""
		}
		return " " + f.T(format, strings.Join(names, " "+f.T("or")+" "))
	}
	people := func(who access.Who) string {
		return clause("named %s", "user", who.User) + clause("in the position %s", "position", who.Position) + clause("who work in %s", "group", who.Group)
	}
	text, what := f.T("All staff"), rule.What
	if cells := people(rule.Who); cells != "" {
		text = f.T("Staff") + cells
	}
	if rule.IncludeHeads {
		text += f.T(", with their heads,")
	}
	if rule.Except != nil {
		text += f.T(", except staff%s,", people(*rule.Except))
	}
	text = strings.ReplaceAll(text, ",,", ",") + " " + f.T(cmp.Or(grantVerbs[rule.Allow], denyVerbs[rule.Deny])) + " "

	cells := clause("designated %s", "document", what.Document) + clause("of the type %s", "type", what.Type) +
		clause("of the class %s", "class", what.Class) + clause("in the section %s", "section", what.Section) +
		clause("of the product %s", "product", what.Product) + clause("labelled %s", "label", what.Label)
	if text += f.T(map[bool]string{true: "all documents", false: "documents"}[cells == ""]) + cells; rule.From != "" {
		text += " " + f.T("from %s", rule.From)
	}
	if rule.Until != "" {
		text += " " + f.T("until %s", rule.Until)
	}
	return text + "."
}

func (f frame) nameIn(m *access.Model, kind, id string) string {
	switch {
	case kind == "user" && m.Users[id] != nil:
		return cmp.Or(m.Users[id].Name, id)
	case kind == "position" && m.Positions[id] != nil:
		return cmp.Or(m.Positions[id].Name, id)
	case kind == "group" && m.Groups[id] != nil:
		return cmp.Or(m.Groups[id].Name, id)
	}
	return f.Term(kind, id)
}
