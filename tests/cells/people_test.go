package cells

import (
	"slices"
	"testing"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

func (e *enterprise) checkPeople(t *testing.T) {
	m := e.Model
	staff := cells.NewStaff(e.logins, func(login string) (cells.Person, bool) {
		return cells.Person{Login: login, Position: m.Users[login].Position, Groups: m.Users[login].Groups}, true
	}, func(id string) (parent, head string) { return m.Groups[id].Parent, m.Groups[id].Head })
	peopleOf := func(rule *access.Rule) cells.People {
		return staff.Covered(cells.Who(rule.Who), rule.IncludeHeads, (*cells.Who)(rule.Except))
	}
	for id, rule := range m.Rules {
		people, want := peopleOf(rule), e.covered(id)
		explained := where(e.logins, func(login string) bool {
			return m.WayToUser(rule, m.Users[login]) != nil && m.Picks(rule.Except, m.Users[login]) == nil
		})
		if got := staff.Logins(people); !slices.Equal(got, want) || !slices.Equal(explained, want) || people.IsEmpty() != (len(want) == 0) {
			t.Errorf("%s (%s) covers %q and is explained to %q, want %q", id, rule.Whom(), got, explained, want)
		}
		for _, other := range m.Rules {
			others, theirs := peopleOf(other), e.covered(other.ID)
			onlyTheirs := where(theirs, func(login string) bool { return !slices.Contains(want, login) })
			if people.Covers(others) != (len(onlyTheirs) == 0) || people.Overlaps(others) != (len(onlyTheirs) < len(theirs)) ||
				!slices.Equal(staff.Logins(others.Minus(people)), onlyTheirs) ||
				!slices.Equal(staff.Logins(people.Plus(others)), slices.Sorted(slices.Values(slices.Concat(want, onlyTheirs)))) {
				t.Errorf("an operation is wrong on %q and %q", want, theirs)
			}
		}
	}
}

func (e *enterprise) checkActionsAndDays(t *testing.T) {
	for id, rule := range e.Model.Rules {
		for _, login := range e.covered(id) {
			for _, d := range e.days {
				row := d.row(login, id)
				for _, action := range access.Ladder {
					if got := rule.CountsOn(d.date()) && rule.BearsOn(action); got != (row != nil && row.Actions.Has(action)) {
						t.Errorf("does %s bear on %s for %s on %s: got %t", id, action, login, d.date(), got)
					}
				}
			}
		}
	}
}

func (e *enterprise) checkAudience(t *testing.T) {
	for _, d := range e.days {
		for _, card := range e.cards {
			for _, action := range access.Ladder {
				want := where(e.logins, func(login string) bool {
					grants, _ := d.scopes[login].Over(&card).Rules(action)
					return grants != nil
				})
				if got := e.Model.Audience(action, &card, d.date()); !slices.Equal(got, want) {
					t.Fatalf("%s of %v on %s: got %q, want %q", action, card, d.date(), got, want)
				}
			}
		}
	}
}
