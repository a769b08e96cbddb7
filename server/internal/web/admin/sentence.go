package admin

import (
	"cmp"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/internal/web/frame"
)

var (
	grantVerbs = map[access.Action]message.Key{access.Card: "sentence.MayKnowOf", access.View: "sentence.MayView", access.Copy: "sentence.MayCopy"}
	denyVerbs  = map[access.Action]message.Key{access.Card: "sentence.MayNotKnowOf", access.View: "sentence.MayNotView", access.Copy: "sentence.MayNotCopy"}

	alwaysVerbs = map[access.Action]message.Key{access.Card: "invariant.AlwaysKnowOf", access.View: "invariant.AlwaysView", access.Copy: "invariant.AlwaysCopy"}
	neverVerbs  = map[access.Action]message.Key{access.Card: "invariant.NeverKnowOf", access.View: "invariant.NeverView", access.Copy: "invariant.NeverCopy"}
)

// A clause words one cell of a rule.
type clause struct {
	key  message.Key
	kind string
	ids  []string
}

func clauses(f frame.Frame, m *access.Model, all ...clause) (text string) {
	for _, c := range all {
		var names []string
		for _, id := range c.ids {
			names = append(names, f.T("sentence.Quoted", nameIn(f, m, c.kind, id)))
		}
		if names != nil {
			text += " " + f.T(c.key, strings.Join(names, " "+f.T("sentence.Or")+" "))
		}
	}
	return text
}

// sentence reads a rule out in plain words.
func sentence(f frame.Frame, rule *access.Rule, m *access.Model) string {
	return sentenceWith(cmp.Or(grantVerbs[rule.Allow], denyVerbs[rule.Deny]), f, rule, m)
}

// claim reads out the invariant of that id.
func claim(f frame.Frame, id string, m *access.Model) string {
	for _, invariant := range m.Invariants {
		if invariant.ID == id {
			return sentenceWith(cmp.Or(alwaysVerbs[invariant.Always], neverVerbs[invariant.Never]), f, invariant.AsRule(), m)
		}
	}
	return ""
}

func sentenceWith(verb message.Key, f frame.Frame, rule *access.Rule, m *access.Model) string {
	people := func(who access.Who) string {
		return clauses(f, m, clause{"sentence.Named", "user", who.User}, clause{"sentence.InPosition", "position", who.Position}, clause{"sentence.WhoWorkIn", "group", who.Group})
	}
	text := f.T("sentence.AllStaff")
	if cells := people(rule.Who); cells != "" {
		text = f.T("sentence.Staff") + cells
	}
	if rule.IncludeHeads {
		text += f.T("sentence.WithTheirHeads")
	}
	if rule.Except != nil {
		text += f.T("sentence.ExceptStaff", people(*rule.Except))
	}
	return strings.ReplaceAll(text, ",,", ",") + " " + predicate(verb, f, rule, m)
}

// predicate is the part of a sentence that says what the rule's people may do.
func predicate(verb message.Key, f frame.Frame, rule *access.Rule, m *access.Model) string {
	text, what := f.T(verb)+" ", rule.What
	cells := clauses(f, m,
		clause{"sentence.Designated", "document", what.Document}, clause{"sentence.OfType", "type", what.Type},
		clause{"sentence.OfClass", "class", what.Class}, clause{"sentence.InSection", "section", what.Section},
		clause{"sentence.OfProduct", "product", what.Product}, clause{"sentence.Labelled", "label", what.Label},
		clause{"status.Having", "status", what.Status},
	)
	if cells == "" {
		text += f.T("sentence.AllDocuments")
	} else {
		text += f.T("sentence.SomeDocuments") + cells
	}
	if rule.From != "" {
		text += " " + f.T("sentence.From", f.Day(rule.From))
	}
	if rule.Until != "" {
		text += " " + f.T("sentence.Until", f.Day(rule.Until))
	}
	return text + "."
}

func nameIn(f frame.Frame, m *access.Model, kind, id string) string {
	switch {
	case kind == "user" && m.Users[id] != nil:
		return cmp.Or(m.Users[id].Name, id)
	case kind == "position" && m.Positions[id] != nil:
		return cmp.Or(m.Positions[id].Name, id)
	case kind == "group" && m.Groups[id] != nil:
		return cmp.Or(m.Groups[id].Name, id)
	case kind == "product" && m.Products[id] != nil: // the frame hides some from an auditor, who reads all the rules
		return cmp.Or(m.Products[id].Name, id)
	}
	return f.Term(kind, id)
}
