package bundles

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

// A Warning is something that is likely a mistake, but keeps no rules from serving.
type Warning struct {
	access.Problem
	Kind string `json:"kind"`
}

func warning(at access.Place, kind, format string, args ...any) Warning {
	return Warning{access.Problem{Place: at, Message: fmt.Sprintf(format, args...)}, kind}
}

func (r *Revision) warnings(now time.Time) []Warning {
	today := dayOf(r.Model, now)
	current, ended := rulesOn(r.Model, today)
	warnings := slices.Concat(repeats(current), shadowed(r.Model, current, today))
	for _, rule := range ended {
		warnings = append(warnings, warning(rule.Place, "expired", "rule %s has expired: its last day was %s", rule.ID, rule.Until))
	}
	if at, idle := r.Policy.IdleSite(); idle {
		warnings = append(warnings, warning(at, "idle-policy", "site policy defines neither allow nor deny in `package site`, so it has no effect"))
	}
	return warnings
}

// Unused warns of the rules that match no active user or no card. Those that have expired are left out.
func Unused(m *access.Model, now time.Time, hasCards func(access.What) bool) (warnings []Warning) {
	current, _ := rulesOn(m, dayOf(m, now))
	staff := staffOf(m)
	active := staff.Named(slices.DeleteFunc(slices.Collect(maps.Keys(m.Users)), func(login string) bool { return m.Users[login].Disabled })...)
	for _, rule := range current {
		if !peopleOf(staff, rule).Overlaps(active) {
			warnings = append(warnings, warning(rule.Place, "no-user", "rule %s matches no active user", rule.ID))
		}
		if !hasCards(access.What(cardsOf(m, rule))) {
			warnings = append(warnings, warning(rule.Place, "no-card", "rule %s matches no card", rule.ID))
		}
	}
	return warnings
}

func dayOf(m *access.Model, now time.Time) string { return now.In(m.Location).Format(time.DateOnly) }

// rulesOn parts the rules, in reading order, into those that count on the day or later, and the rest.
func rulesOn(m *access.Model, day string) (current, ended []*access.Rule) {
	for _, rule := range slices.SortedFunc(maps.Values(m.Rules), func(a, b *access.Rule) int {
		return cmp.Or(comparePlaces(a.Place, b.Place), cmp.Compare(a.ID, b.ID))
	}) {
		if rule.Until != "" && rule.Until < day {
			ended = append(ended, rule)
		} else {
			current = append(current, rule)
		}
	}
	return current, ended
}

func comparePlaces(a, b access.Place) int {
	return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column)
}

func repeats(rules []*access.Rule) (warnings []Warning) {
	first := map[string]*access.Rule{}
	for _, rule := range rules {
		if key := meaning(rule); first[key] == nil {
			first[key] = rule
		} else {
			warnings = append(warnings, warning(rule.Place, "repeated", "rule %s repeats %s", rule.ID, citation(first[key])))
		}
	}
	return warnings
}

// meaning is equal for rules that differ only in their notes and in the order of their lists.
func meaning(rule *access.Rule) string {
	who, except := rule.Who, cmp.Or(rule.Except, &access.Who{})
	people := [][]string{who.User, who.Position, who.Group, except.User, except.Position, except.Group}
	for i, cell := range people {
		people[i] = slices.Compact(slices.Sorted(slices.Values(cell)))
	}
	return fmt.Sprintf("%q %q %q %q %q %q %t", *(*cells.What)(&rule.What).Box(), people, rule.Allow, rule.Deny, rule.From, rule.Until, rule.IncludeHeads)
}
