package reviewing

import (
	"cmp"
	"slices"

	"dopusk/data/access"
	"dopusk/data/edit"
)

// A narrowing takes a rule from some of its people, and from nobody else.
type narrowing struct {
	model   *access.Model
	dropped map[string]bool
	rule    access.Rule
	covered []string // by that rule
}

// narrow returns the edit, and whom the rule covers after it. That has some of the dropped if no edit can take them alone.
func narrow(m *access.Model, rule *access.Rule, dropped map[string]bool) (op edit.Op, left []string) {
	n := narrowing{m, dropped, *rule, peopleOf(m, rule, dropped)}
	if len(n.toTake()) == len(n.covered) {
		return edit.Op{List: "rules", ID: rule.ID, Delete: true}, nil
	}
	n.tryWho(func(who *access.Who) *[]string { return &who.User }, n.toTake()...)
	for _, group := range rule.Who.Group {
		n.tryWho(func(who *access.Who) *[]string { return &who.Group }, group)
	}
	for _, position := range rule.Who.Position {
		n.tryWho(func(who *access.Who) *[]string { return &who.Position }, position)
	}
	n.tryExcept(func(who *access.Who) *[]string { return &who.User }, n.toTake()...)
	for _, login := range n.toTake() {
		for _, group := range m.Users[login].Groups {
			n.tryExcept(func(who *access.Who) *[]string { return &who.Group }, group)
		}
		n.tryExcept(func(who *access.Who) *[]string { return &who.Position }, m.Users[login].Position)
	}
	set := edit.Item{}
	setChanged(set, "who", &rule.Who, &n.rule.Who)
	setChanged(set, "except", cmp.Or(rule.Except, &access.Who{}), cmp.Or(n.rule.Except, &access.Who{}))
	return edit.Op{List: "rules", ID: rule.ID, Set: set}, n.covered
}

func (n *narrowing) toTake() []string {
	return slices.DeleteFunc(slices.Clone(n.covered), func(login string) bool { return !n.dropped[login] })
}

// tryWho never empties a cell, which would then mean anyone.
func (n *narrowing) tryWho(cellOf func(*access.Who) *[]string, ids ...string) {
	next, gone := n.rule, setOf(ids)
	cell := cellOf(&next.Who)
	if *cell = slices.DeleteFunc(slices.Clone(*cell), func(id string) bool { return gone[id] }); len(*cell) > 0 {
		n.try(next)
	}
}

// tryExcept never gives an exception another cell: all of its cells must match, so it would then except fewer people.
func (n *narrowing) tryExcept(cellOf func(*access.Who) *[]string, ids ...string) {
	next, except := n.rule, *cmp.Or(n.rule.Except, &access.Who{})
	if cell := cellOf(&except); len(ids) > 0 && (n.rule.Except == nil || len(*cell) > 0) {
		*cell, next.Except = slices.Concat(*cell, ids), &except
		n.try(next)
	}
}

// try keeps a rule that loses some of the dropped, and nobody else.
func (n *narrowing) try(next access.Rule) {
	covered := peopleOf(n.model, &next, n.dropped)
	stays := setOf(covered)
	if len(covered) < len(n.covered) && !slices.ContainsFunc(n.covered, func(login string) bool { return !stays[login] && !n.dropped[login] }) {
		n.rule, n.covered = next, covered
	}
}

func setChanged(set edit.Item, key string, was, now *access.Who) {
	for name, cell := range map[string][2][]string{"user": {was.User, now.User}, "position": {was.Position, now.Position}, "group": {was.Group, now.Group}} {
		if !slices.Equal(cell[0], cell[1]) {
			set[key+"."+name] = edit.Value{Texts: cell[1], List: len(cell[1]) > 1}
		}
	}
}
