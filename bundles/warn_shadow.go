package bundles

import (
	"dopusk/data/access"
	"dopusk/internal/cells"
)

// shadowed finds the grants that one denial leaves nothing of, from today on and with the present staff.
func shadowed(m *access.Model, rules []*access.Rule, today string) (warnings []Warning) {
	denials := denialIndex{staffOf(m), universeOf(m), map[access.ID][]*denial{}}
	for _, rule := range rules {
		if rule.Deny == access.Card { // any other leaves a grant its lowest action
			denials.add(rule, cardsOf(m, rule))
		}
	}
	for _, grant := range rules {
		if grant.Allow == "" {
			continue
		}
		if rule := denials.covering(grant, today); rule != nil {
			warnings = append(warnings, warning(grant.Place, "shadowed", "rule %s gives nothing: all that it grants is denied by %s", grant.ID, citation(rule)))
		}
	}
	return warnings
}

type denial struct {
	rule   *access.Rule
	people cells.People
	cards  *cells.Box
	days   cells.Days
}

// A denialIndex files each denial under the ids of its narrowest cell, so that a grant is compared with only a few.
type denialIndex struct {
	staff    *cells.Staff
	universe *cells.Universe
	byID     map[access.ID][]*denial
}

// everyCard is the key of the denials that cover all cards.
var everyCard = access.ID{}

func (x denialIndex) add(rule *access.Rule, what cells.What) {
	d := &denial{rule, peopleOf(x.staff, rule), what.Box(), cells.Days{From: rule.From, Until: rule.Until}}
	if d.cards.Covers(x.universe.Cards(cells.What{})) {
		x.byID[everyCard] = append(x.byID[everyCard], d)
		return
	}
	for cell, ids := range what.Cells() {
		for _, id := range ids {
			key := access.ID{Kind: cell, ID: id}
			x.byID[key] = append(x.byID[key], d)
		}
		break
	}
}

// covering returns a denial that takes all that the grant gives, or nil.
func (x denialIndex) covering(grant *access.Rule, today string) *access.Rule {
	people := peopleOf(x.staff, grant)
	if people.IsEmpty() {
		return nil
	}
	// The grant needs no parts added: a denial that has a product has its parts too.
	what, days := (*cells.What)(&grant.What), cells.Days{From: max(grant.From, today), Until: grant.Until}
	for _, key := range x.keysFor(what) {
		for _, d := range x.byID[key] {
			if d.people.Covers(people) && d.days.Covers(days) && d.cards.Covers(x.universe.Cards(*what)) {
				return d.rule
			}
		}
	}
	return nil
}

// keysFor takes one id of each cell, because a denial that covers the cell has all of them.
func (x denialIndex) keysFor(what *cells.What) []access.ID {
	keys := []access.ID{everyCard}
	for cell, ids := range what.Cells() {
		keys = append(keys, access.ID{Kind: cell, ID: ids[0]})
	}
	if what.Label == nil { // a denial of some statuses may name every label, and is then filed under each
		keys = append(keys, access.ID{Kind: "label", ID: x.universe.Labels[0]})
	}
	if what.Document != nil {
		for _, product := range x.universe.ProductsOf(what.Document[0]) {
			keys = append(keys, access.ID{Kind: "product", ID: product})
		}
	}
	return keys
}
