package core

import (
	"sync"

	"dopusk/data/access"
)

// Holders tells people from their logins, which change and are given to others.
type Holders struct {
	users    map[string]*access.User
	byPerson func() map[string][]string
}

// HoldersIn goes by the users' `person`.
func HoldersIn(m *access.Model) Holders {
	return Holders{m.Users, sync.OnceValue(func() map[string][]string {
		logins := map[string][]string{}
		for login, user := range m.Users {
			if user.Person != "" {
				logins[user.Person] = append(logins[user.Person], login)
			}
		}
		return logins
	})}
}

// PersonOf is empty if the rules do not say who holds the login.
func (h Holders) PersonOf(login string) string {
	if user := h.users[login]; user != nil {
		return user.Person
	}
	return ""
}

// StillHolds reports whether a login belongs to the person who once held it, as far as anyone can tell.
func (h Holders) StillHolds(person, login string) bool {
	user := h.users[login]
	return user != nil && (person == "" || person == user.Person || user.Person == "" && h.byPerson()[person] == nil)
}

// LoginsNow follows a person who once held a login. If the rules no longer know them, it stays with the login.
func (h Holders) LoginsNow(person, login string) []string {
	if person == "" || h.StillHolds(person, login) || h.byPerson()[person] == nil {
		return []string{login}
	}
	return h.byPerson()[person]
}
