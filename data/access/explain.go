package access

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"dopusk/internal/cells"
)

// Nothing here decides: it puts into words how a rule comes to a user or a card.

// A Cover is a rule whose `what` holds a card, with a phrase for each of its cells.
type Cover struct {
	*Rule
	Way []string
}

// RulesOver picks the rules that cover the classified document, in the order of their files.
func (m *Model) RulesOver(d *Document, rules iter.Seq[*Rule]) (covers []Cover) {
	products := m.pathsToWholes(d.Products)
	card := inWholes(d, products)
	for rule := range rules {
		if rule.holds(card) {
			covers = append(covers, Cover{rule, cardPhrases((*cells.What)(&rule.What), card, products)})
		}
	}
	slices.SortStableFunc(covers, func(a, b Cover) int {
		return cmp.Or(cmp.Compare(a.Place.File, b.Place.File), a.Place.Line-b.Place.Line, cmp.Compare(a.ID, b.ID))
	})
	return covers
}

// pathsToWholes has a phrase for each of the products and for each that they go into.
// It goes breadth first, so each path is a shortest one.
func (m *Model) pathsToWholes(own []string) map[string]string {
	paths := map[string]string{}
	for _, id := range own {
		paths[id] = "product " + id
	}
	for queue := slices.Clone(own); len(queue) > 0; queue = queue[1:] {
		for _, whole := range m.Wholes(queue[0]) {
			if !has(paths, whole) {
				paths[whole], queue = paths[queue[0]]+", a part of "+whole, append(queue, whole)
			}
		}
	}
	return paths
}

// cardPhrases says how each cell matches, the product first. The rule must hold the card.
func cardPhrases(what *cells.What, card *cells.Card, products map[string]string) (phrases []string) {
	for cell, ids := range what.Cells() {
		switch own := card.Value(cell); {
		case cell == "product":
			i := slices.IndexFunc(ids, func(id string) bool { return has(products, id) })
			phrases = slices.Insert(phrases, 0, products[ids[i]])
		case slices.Contains(ids, own):
			phrases = append(phrases, cell+" "+own)
		default:
			phrases = append(phrases, fmt.Sprintf("%s unknown, which a denial of any %[1]s also takes", cell))
		}
	}
	if phrases == nil {
		return []string{"as every card"}
	}
	return phrases
}

// WayToUser tells how the rule's `who` comes to the user, or gives nil. It does not look at `except`.
func (m *Model) WayToUser(rule *Rule, u *User) []string {
	if way := m.Picks(&rule.Who, u); way != nil || !rule.IncludeHeads {
		return way
	}
	for _, named := range rule.Who.Group {
		above := m.groups().AndAbove(named)
		if i := slices.IndexFunc(above, func(id string) bool { return m.Groups[id].Head == u.ID }); i >= 0 {
			slices.Reverse(above[:i+1])
			return []string{"head of " + strings.Join(above[:i+1], ", above ")}
		}
	}
	return nil
}

// Picks gives a phrase for each cell if they all hold the user, and else nil. A nil `who` holds nobody.
func (m *Model) Picks(who *Who, u *User) (way []string) {
	if who == nil || !(*cells.Who)(who).Holds(u.person(), m.groups()) {
		return nil
	}
	if who.User != nil {
		way = append(way, "by name")
	}
	if who.Group != nil {
		way = append(way, "member of "+strings.Join(m.pathToGroup(u, who.Group), ", below "))
	}
	if who.Position != nil {
		way = append(way, "position "+u.Position)
	}
	if way == nil {
		way = []string{"as everyone"}
	}
	return way
}

func (m *Model) pathToGroup(u *User, named []string) (shortest []string) {
	for _, own := range u.Groups {
		above := m.groups().AndAbove(own)
		if i := slices.IndexFunc(above, func(id string) bool { return slices.Contains(named, id) }); i >= 0 && (shortest == nil || i+1 < len(shortest)) {
			shortest = above[:i+1]
		}
	}
	return shortest
}
