package random

import (
	"strings"

	"dopusk/tests/internal/reference"
)

// Some ids are numbers, booleans or null to a YAML reader, which would make 007
// the same as 7. Some differ only in case, which counts everywhere but in a login.
var (
	loginPool = []string{
		"orlova", "Petrov", "SIDOROV", "i.Ivanov", "Кузнецова", "McLean", "smirnov-2", "volkov_a",
		"popova", "Lebedev", "007", "7", "no", "1.10", "1e3",
	}
	positionPool = []string{"engineer", "Engineer", "технолог", "no", "1.10", "1.1"}
	groupPool    = []string{"plant", "КНИО-1", "qa", "QA", "007", "7", "no", "1.10", "null", "цех 5"}
)

func (g *generator) addStaff() {
	g.logins = g.some(g.between(11, 13), loginPool)
	g.positionIDs = g.some(g.between(3, 4), positionPool)
	g.groupIDs = g.some(g.between(5, 8), groupPool)

	for _, id := range g.positionIDs {
		g.Positions = append(g.Positions, reference.Position{ID: id, Name: g.maybe(50, "Должность "+id)})
	}
	for i, id := range g.groupIDs {
		group := reference.Group{ID: id, Name: g.maybe(50, "Отдел "+id), Head: g.anyCase(g.maybe(70, g.logins...))}
		if i > 0 {
			// A parent among the last few makes trees deep rather than wide.
			group.Parent = g.maybe(75, g.groupIDs[max(0, i-3):i]...)
		}
		g.Groups = append(g.Groups, group)
	}
	// A parent must be able to follow its child in the file.
	g.Shuffle(len(g.Groups), func(i, j int) { g.Groups[i], g.Groups[j] = g.Groups[j], g.Groups[i] })

	for _, login := range g.logins {
		g.Users = append(g.Users, g.user(login))
	}
	g.Users[0].Role, g.Users[0].Disabled = reference.RoleAdmin, false
	g.Users[1].Role, g.Users[1].Disabled = reference.RoleArchivist, false
	// Left to chance, a disabled admin would be too rare.
	if g.chance(50) {
		roles := []reference.Role{reference.RoleAdmin, reference.RoleArchivist}
		g.Users[2].Role, g.Users[2].Disabled = roles[g.IntN(len(roles))], true
	}
}

func (g *generator) user(login string) reference.User {
	u := reference.User{
		Login:     login,
		Name:      g.maybe(50, "Сотрудник "+strings.ToUpper(login)),
		Position:  g.one(g.positionIDs),
		Groups:    g.some(g.between(1, 2), g.groupIDs),
		Clearance: g.maybe(85, g.Labels...),
		Disabled:  g.chance(8),
	}
	switch roll := g.IntN(100); {
	case roll < 5:
		u.Role = reference.RoleAdmin
	case roll < 15:
		u.Role = reference.RoleArchivist
	case roll < 35:
		u.Role = reference.RoleUser
	case roll < 47:
		u.Role = reference.RoleAuditor
	}
	return u
}
