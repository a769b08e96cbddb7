package diff

import (
	"maps"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

// These only choose whom to ask the policy about, and which edits to name as causes.

func groupsOf(m *access.Model) cells.Groups {
	return func(id string) (parent, head string) { return m.Groups[id].Parent, m.Groups[id].Head }
}

// staffOf takes the logins of both sides, so that their sets of people can be combined.
func staffOf(m *access.Model, logins []string) *cells.Staff {
	return cells.NewStaff(logins, func(login string) (cells.Person, bool) {
		user := m.Users[login]
		if user == nil {
			return cells.Person{}, false
		}
		return cells.Person{Login: login, Position: user.Position, Groups: user.Groups}, true
	}, groupsOf(m))
}

// peopleOf takes nil for a rule that the side lacks.
func (s *side) peopleOf(rule *access.Rule) cells.People {
	if rule == nil {
		return s.staff.Named()
	}
	return s.staff.Covered(cells.Who(rule.Who), rule.IncludeHeads, (*cells.Who)(rule.Except))
}

// A membership is a user's own groups with those above them, and the groups that they head with those below them.
type membership struct{ memberOf, headOver map[string]bool }

func (s *side) membership(login string) membership {
	m := membership{map[string]bool{}, s.headOver[login]}
	if user := s.Model.Users[login]; user != nil {
		for _, id := range groupsOf(s.Model).AndAbove(user.Groups...) {
			m.memberOf[id] = true
		}
	}
	return m
}

func (m membership) equal(other membership) bool {
	return maps.Equal(m.memberOf, other.memberOf) && maps.Equal(m.headOver, other.headOver)
}

func groupsUnderHeads(m *access.Model) map[string]map[string]bool {
	byHead := map[string]map[string]bool{}
	for id := range m.Groups {
		for _, head := range groupsOf(m).Heads(id) {
			if byHead[head] == nil {
				byHead[head] = map[string]bool{}
			}
			byHead[head][id] = true
		}
	}
	return byHead
}
