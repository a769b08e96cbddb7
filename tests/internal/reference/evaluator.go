package reference

import (
	"slices"
	"strings"
)

// An Evaluator answers questions about one enterprise. It only keeps tables to
// look things up by id; every question reads every rule. It is safe for
// concurrent use. After changing the enterprise, make a new one.
//
// Designations are given in normal form and dates as 2006-01-02.
type Evaluator struct {
	enterprise *Enterprise
	users      map[string]*User // by login in lower case
	groups     map[string]*Group
	products   map[string]*Product
	wholes     map[string][]string // the products that list a product among their parts
	holders    map[string][]string // the products that list a base among their items
	cards      map[string]*Card
}

// NewEvaluator gives the evaluator of an enterprise.
func NewEvaluator(e *Enterprise) *Evaluator {
	ev := &Evaluator{
		enterprise: e,
		users:      map[string]*User{},
		groups:     map[string]*Group{},
		products:   map[string]*Product{},
		wholes:     map[string][]string{},
		holders:    map[string][]string{},
		cards:      make(map[string]*Card, len(e.Cards)),
	}
	for i, u := range e.Users {
		ev.users[strings.ToLower(u.Login)] = &e.Users[i]
	}
	for i, g := range e.Groups {
		ev.groups[g.ID] = &e.Groups[i]
	}
	for i, p := range e.Products {
		ev.products[p.ID] = &e.Products[i]
		for _, part := range p.Parts {
			ev.wholes[part] = append(ev.wholes[part], p.ID)
		}
		for _, base := range p.Items {
			ev.holders[base] = append(ev.holders[base], p.ID)
		}
	}
	for i, c := range e.Cards {
		ev.cards[c.Designation] = &e.Cards[i]
	}
	return ev
}

// A reader is an enabled user on one date.
type reader struct {
	*User
	rules []*Rule // in force, and covering the user
}

// reader gives nil for an unknown or disabled user.
func (ev *Evaluator) reader(login, date string) *reader {
	u := ev.users[strings.ToLower(login)]
	if u == nil || u.Disabled {
		return nil
	}
	r := &reader{User: u}
	groups := ev.withGroupsAbove(u.Groups)
	for i := range ev.enterprise.Rules {
		if rule := &ev.enterprise.Rules[i]; rule.inForce(date) && ev.coversUser(rule, u, groups) {
			r.rules = append(r.rules, rule)
		}
	}
	return r
}

// A record is a card with all that the rules folder adds to it.
type record struct {
	*Card
	Classification
	ownProducts []string // given with it or through items
	allProducts []string // those and their wholes at any depth
}

// record gives nil for a designation that is not registered.
func (ev *Evaluator) record(designation string) *record {
	c := ev.cards[designation]
	if c == nil {
		return nil
	}
	return ev.recordOf(c)
}

func (ev *Evaluator) recordOf(c *Card) *record {
	own := slices.Concat(c.Products, ev.holders[c.Base])
	return &record{
		Card:           c,
		Classification: ev.enterprise.Classify(*c),
		ownProducts:    own,
		allProducts:    ev.withWholes(own, func(string) bool { return true }),
	}
}

// withGroupsAbove gives the groups and every group above them.
func (ev *Evaluator) withGroupsAbove(groups []string) []string {
	var found []string
	for _, id := range groups {
		for ; id != ""; id = ev.groups[id].Parent {
			found = append(found, id)
		}
	}
	return found
}

// withWholes gives the products and their wholes at any depth, going only
// through those that pass.
func (ev *Evaluator) withWholes(products []string, passes func(product string) bool) []string {
	var found []string
	for _, id := range products {
		if passes(id) {
			found = append(found, id)
			found = append(found, ev.withWholes(ev.wholes[id], passes)...)
		}
	}
	return found
}
