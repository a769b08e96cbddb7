package bundles

import (
	"maps"
	"slices"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

// These hand a model and its rules to the algebra of cells.

func staffOf(m *access.Model) *cells.Staff {
	person := func(login string) (cells.Person, bool) {
		return cells.Person{Login: login, Position: m.Users[login].Position, Groups: m.Users[login].Groups}, true
	}
	group := func(id string) (parent, head string) { return m.Groups[id].Parent, m.Groups[id].Head }
	return cells.NewStaff(slices.Sorted(maps.Keys(m.Users)), person, group)
}

func peopleOf(staff *cells.Staff, rule *access.Rule) cells.People {
	return staff.Covered(cells.Who(rule.Who), rule.IncludeHeads, (*cells.Who)(rule.Except))
}

func universeOf(m *access.Model) *cells.Universe {
	return &cells.Universe{Labels: m.Labels, ProductsOf: func(designation string) []string {
		return m.Classify(access.Document{Designation: designation}).Products
	}}
}

// cardsOf returns the cells of the rule's row in a scope.
func cardsOf(m *access.Model, rule *access.Rule) cells.What {
	what := cells.What(rule.What)
	what.Product = m.WithParts(what.Product, func(string) bool { return false })
	if rule.Deny != "" {
		return what.WithUnknown()
	}
	return what
}
