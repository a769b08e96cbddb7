package access

import (
	"slices"
	"strings"
)

// Matching returns, in order of login, the users who are not disabled and match every cell. It is for showing, not for deciding.
func (m *Model) Matching(who Who) (users []*User) {
	within := func(group string) bool { return matches(who.Group, m.upFrom(group)...) }
	for _, u := range m.Users {
		if !u.Disabled && matches(who.User, u.ID) && matches(who.Position, u.Position) && slices.ContainsFunc(u.Groups, within) {
			users = append(users, u)
		}
	}
	slices.SortFunc(users, func(a, b *User) int { return strings.Compare(a.ID, b.ID) })
	return users
}
