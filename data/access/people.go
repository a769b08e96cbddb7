package access

import (
	"cmp"
	"maps"
	"slices"
	"sync/atomic"

	"dopusk/internal/cells"
)

// Matching returns, in order of login, the users who are not disabled and match every cell. It is for showing, not for deciding.
func (m *Model) Matching(who Who) (users []*User) {
	staff := m.staff()
	for _, login := range staff.Logins(staff.Matching(cells.Who(who))) {
		if u := m.Users[login]; !u.Disabled {
			users = append(users, u)
		}
	}
	return users
}

// Audience returns, in order, the logins worth asking the policy about: everyone whom a role or the
// access map could give the action on the card that day, and some whom it will not.
func (m *Model) Audience(action Action, d *Document, date string) (logins []string) {
	for login, u := range m.Users {
		if u.Role != "user" && u.Role != "auditor" {
			logins = append(logins, login)
		}
	}
	staff, card := m.staff(), inWholes(d, m.pathsToWholes(d.Products))
	people := staff.Named(logins...)
	for _, rule := range m.Rules {
		if rule.Allow != "" && rule.holds(card) && rule.BearsOn(action) && rule.CountsOn(date) {
			people = people.Plus(staff.Covered(cells.Who(rule.Who), rule.IncludeHeads, (*cells.Who)(rule.Except)))
		}
	}
	return staff.Logins(people)
}

// Covered returns, in order, the logins of those whom the rule's `who`, `include_heads` and `except` pick.
func (m *Model) Covered(rule *Rule) []string {
	return m.staff().Logins(m.staff().Covered(cells.Who(rule.Who), rule.IncludeHeads, (*cells.Who)(rule.Except)))
}

// staff is indexed on first use, because most revisions are never asked.
func (m *Model) staff() *cells.Staff {
	cache := cmp.Or(m.staffCache, new(atomic.Pointer[cells.Staff])) // a model that was not parsed has none
	if cache.Load() == nil {
		person := func(login string) (cells.Person, bool) { return m.Users[login].person(), true }
		cache.Store(cells.NewStaff(slices.Sorted(maps.Keys(m.Users)), person, m.groups()))
	}
	return cache.Load()
}

func (m *Model) groups() cells.Groups {
	return func(id string) (parent, head string) { return m.Groups[id].Parent, m.Groups[id].Head }
}

func (u *User) person() cells.Person {
	return cells.Person{Login: u.ID, Position: u.Position, Groups: u.Groups}
}
