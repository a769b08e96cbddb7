package access

import (
	"cmp"
	"encoding/binary"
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

// Alike parts the logins into those whom the built-in policy cannot tell apart on one card that day. They have one role
// and clearance, are all disabled or none, and of the rules that cover the card the same ones cover them.
func (m *Model) Alike(logins []string, d *Document, date string) (parts [][]string) {
	staff, card := m.staff(), inWholes(d, m.pathsToWholes(d.Products))
	rulesOf, number := make(map[string][]byte, len(logins)), uint64(0)
	for _, rule := range m.Rules {
		if rule.holds(card) && rule.CountsOn(date) {
			number++
			for _, login := range staff.Logins(staff.Covered(cells.Who(rule.Who), rule.IncludeHeads, (*cells.Who)(rule.Except))) {
				rulesOf[login] = binary.AppendUvarint(rulesOf[login], number)
			}
		}
	}
	type traits struct {
		role, clearance, rules string
		disabled               bool
	}
	partOf := map[traits]int{}
	for _, login := range logins {
		u := m.Users[login]
		key := traits{u.Role, u.Clearance, string(rulesOf[login]), u.Disabled}
		if _, known := partOf[key]; !known {
			partOf[key], parts = len(parts), append(parts, nil)
		}
		parts[partOf[key]] = append(parts[partOf[key]], login)
	}
	return parts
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
