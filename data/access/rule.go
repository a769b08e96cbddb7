package access

import (
	"maps"
	"slices"

	"dopusk/internal/cells"
)

// Ladder lists the reading actions, lowest first.
var Ladder = [...]Action{Card, View, Copy}

// BearsOn reports whether the rule gives or takes that reading action.
func (r *Rule) BearsOn(action Action) bool {
	rung := func(a Action) int { return slices.Index(Ladder[:], a) }
	return rung(action) >= 0 && (rung(action) <= rung(r.Allow) || r.Deny != "" && rung(action) >= rung(r.Deny))
}

// CountsOn reports whether the date is within the rule's days.
func (r *Rule) CountsOn(date string) bool {
	return cells.Days{From: r.From, Until: r.Until}.Holds(date)
}

// holds takes a card from [inWholes].
func (r *Rule) holds(card *cells.Card) bool {
	what := cells.What(r.What)
	if r.Deny != "" {
		what = what.WithUnknown()
	}
	return what.Holds(card)
}

// inWholes puts the card in every product that its own go into, which is cheaper than adding parts to every rule.
func inWholes(d *Document, pathsToWholes map[string]string) *cells.Card {
	card := cells.Card(*d)
	card.Products = slices.Collect(maps.Keys(pathsToWholes))
	return &card
}
