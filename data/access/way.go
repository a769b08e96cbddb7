package access

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Nothing here decides: it puts into words how a rule comes to a user or a card.

// A Cover is a rule whose `what` holds a card, with a phrase for each of its cells.
type Cover struct {
	*Rule
	Way []string
}

// RulesOver picks the rules that cover the classified document, in the order of their files.
func (m *Model) RulesOver(d *Document, rules iter.Seq[*Rule]) (covers []Cover) {
	products := m.waysToWholes(d.Products)
	for rule := range rules {
		if way, ok := wayToCard(rule, d, products); ok {
			covers = append(covers, Cover{rule, way})
		}
	}
	slices.SortStableFunc(covers, func(a, b Cover) int {
		return cmp.Or(cmp.Compare(a.Place.File, b.Place.File), a.Place.Line-b.Place.Line, cmp.Compare(a.ID, b.ID))
	})
	return covers
}

// waysToWholes goes breadth first, so each way is a shortest one.
func (m *Model) waysToWholes(own []string) map[string]string {
	ways := map[string]string{}
	for _, id := range own {
		ways[id] = "product " + id
	}
	for queue := slices.Clone(own); len(queue) > 0; queue = queue[1:] {
		for _, whole := range m.Wholes(queue[0]) {
			if !has(ways, whole) {
				ways[whole], queue = ways[queue[0]]+", a part of "+whole, append(queue, whole)
			}
		}
	}
	return ways
}

func wayToCard(rule *Rule, d *Document, products map[string]string) (way []string, ok bool) {
	w := &rule.What
	if w.Product != nil {
		i := slices.IndexFunc(w.Product, func(id string) bool { return has(products, id) })
		if i < 0 {
			return nil, false
		}
		way = append(way, products[w.Product[i]])
	}
	for _, cell := range [...]struct {
		name, own string
		ids       []string
	}{{"document", d.Designation, w.Document}, {"type", d.Type, w.Type}, {"section", d.Section, w.Section}, {"class", d.Class, w.Class}, {"label", d.Label, w.Label}} {
		switch {
		case cell.ids == nil:
		case slices.Contains(cell.ids, cell.own):
			way = append(way, cell.name+" "+cell.own)
		case rule.Deny != "" && cell.own == "unknown" && (cell.name == "type" || cell.name == "class"):
			way = append(way, fmt.Sprintf("%s unknown, which a denial of any %[1]s also takes", cell.name))
		default:
			return nil, false
		}
	}
	if way == nil {
		way = []string{"as every card"}
	}
	return way, true
}

// WayToUser tells how the rule's `who` comes to the user, or gives nil. It does not look at `except`.
func (m *Model) WayToUser(rule *Rule, u *User) []string {
	if way := m.Picks(&rule.Who, u); way != nil || !rule.IncludeHeads {
		return way
	}
	for _, named := range rule.Who.Group {
		above := m.upFrom(named)
		if i := slices.IndexFunc(above, func(id string) bool { return m.Groups[id].Head == u.ID }); i >= 0 {
			slices.Reverse(above[:i+1])
			return []string{"head of " + strings.Join(above[:i+1], ", above ")}
		}
	}
	return nil
}

// Picks gives a phrase for each cell if they all hold the user, and else nil. A nil `who` holds nobody.
func (m *Model) Picks(who *Who, u *User) (way []string) {
	if who == nil || !matches(who.User, u.ID) || !matches(who.Position, u.Position) {
		return nil
	}
	if who.User != nil {
		way = append(way, "by name")
	}
	if who.Group != nil {
		groups := m.wayToGroup(u, who.Group)
		if groups == nil {
			return nil
		}
		way = append(way, "member of "+strings.Join(groups, ", below "))
	}
	if who.Position != nil {
		way = append(way, "position "+u.Position)
	}
	if way == nil {
		way = []string{"as everyone"}
	}
	return way
}

func (m *Model) wayToGroup(u *User, named []string) (shortest []string) {
	for _, own := range u.Groups {
		above := m.upFrom(own)
		if i := slices.IndexFunc(above, func(id string) bool { return slices.Contains(named, id) }); i >= 0 && (shortest == nil || i+1 < len(shortest)) {
			shortest = above[:i+1]
		}
	}
	return shortest
}

// upFrom gives the group and those above it, nearest first.
func (m *Model) upFrom(group string) (groups []string) {
	for ; group != ""; group = m.Groups[group].Parent {
		groups = append(groups, group)
	}
	return groups
}
