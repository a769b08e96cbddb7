package access

import (
	"maps"
	"slices"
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
	return r.From <= date && (r.Until == "" || date <= r.Until)
}

// Audience returns, in order, the logins worth asking the policy about: everyone whom a role or the
// access map could give the action on the card that day, and some whom it will not.
func (m *Model) Audience(action Action, d *Document, date string) (logins []string) {
	type seat struct{ group, position string }
	named, seats := map[string]bool{}, map[seat]bool{}
	for _, rule := range m.RulesOver(d, maps.Values(m.Rules)) {
		if rule.Allow == "" || !rule.BearsOn(action) || !rule.CountsOn(date) {
			continue
		}
		for _, login := range slices.Concat(rule.Who.User, m.headsIn(rule.Rule)) {
			named[login] = true
		}
		if rule.Who.User != nil {
			continue
		}
		for _, group := range orAny(rule.Who.Group) {
			for _, position := range orAny(rule.Who.Position) {
				seats[seat{group, position}] = true
			}
		}
	}
	for login, u := range m.Users {
		seated := func(group string) bool { return seats[seat{group, u.Position}] || seats[seat{group, ""}] }
		if u.Role != "user" || named[login] || seated("") ||
			slices.ContainsFunc(u.Groups, func(own string) bool { return slices.ContainsFunc(m.upFrom(own), seated) }) {
			logins = append(logins, login)
		}
	}
	slices.Sort(logins)
	return logins
}

func (m *Model) headsIn(rule *Rule) (heads []string) {
	if !rule.IncludeHeads {
		return nil
	}
	for _, named := range rule.Who.Group {
		for _, group := range m.upFrom(named) {
			heads = append(heads, m.Groups[group].Head)
		}
	}
	return heads
}
