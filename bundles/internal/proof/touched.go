package proof

import (
	"maps"
	"reflect"
	"slices"

	"dopusk/data/access"
)

// Touched returns, in order, the users whose access may differ between the sides on some card and day.
// It narrows them down only for edits of users and of rules, which are the common ones.
func Touched(older, newer Side) []string {
	a, b := older.Model, newer.Model
	logins := slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(a.Users)), maps.Keys(b.Users)))))
	site := newer.Policy.SiteInputs()
	if !newer.Policy.HasSiteOf(older.Policy) || a.Location.String() != b.Location.String() || !a.ClassifiesLike(b) || !slices.Equal(a.Labels, b.Labels) ||
		!reflect.DeepEqual(a.Groups, b.Groups) || !reflect.DeepEqual(a.Products, b.Products) ||
		slices.ContainsFunc(newer.Policy.DifferingData(older.Policy), site.Data) {
		return logins
	}
	touched := map[string]bool{}
	for _, pair := range [...][2]*access.Model{{a, b}, {b, a}} {
		m, other := pair[0], pair[1]
		for login, user := range m.Users {
			touched[login] = touched[login] || !reflect.DeepEqual(user, other.Users[login])
		}
		for id, rule := range m.Rules {
			if !isSameRule(rule, other.Rules[id]) {
				for _, login := range m.Covered(rule) {
					touched[login] = true
				}
			}
		}
	}
	return slices.DeleteFunc(logins, func(login string) bool { return !touched[login] })
}

// isSameRule passes over the place, which an edit of the rule above moves.
func isSameRule(a, b *access.Rule) bool {
	if a == b || b == nil {
		return a == b
	}
	moved := *b
	moved.Place = a.Place
	return reflect.DeepEqual(a, &moved)
}
