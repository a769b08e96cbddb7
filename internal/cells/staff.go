package cells

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// A Staff indexes people, so that a rule finds its own without a look at each. It never changes.
type Staff struct {
	logins              []string // sorted; a person's number is their place here
	groups              Groups
	everyone            *roaring.Bitmap
	byPosition, byGroup index // a group has the members of those below it too
}

// NewStaff keeps the logins, which must be sorted. One that find does not know is in no set,
// so the staffs of two revisions can share one list.
func NewStaff(logins []string, find func(login string) (Person, bool), groups Groups) *Staff {
	s := &Staff{logins, groups, roaring.New(), index{}, index{}}
	for n, login := range logins {
		if person, found := find(login); found {
			s.everyone.AddInt(n)
			s.byPosition.add(n, person.Position)
			s.byGroup.add(n, groups.AndAbove(person.Groups...)...)
		}
	}
	return s
}

// Covered returns the people of a rule with this `who`, `include_heads` and `except`, which may be nil.
func (s *Staff) Covered(who Who, includeHeads bool, except *Who) People {
	people := s.Matching(who)
	if includeHeads {
		people = people.Plus(s.Named(s.groups.Heads(who.Group...)...))
	}
	if except != nil {
		people = people.Minus(s.Matching(*except))
	}
	return people
}

// Matching returns those who match every cell.
func (s *Staff) Matching(who Who) People {
	numbers := s.everyone
	if who.User != nil {
		numbers = s.Named(who.User...).numbers
	}
	if who.Group != nil {
		numbers = roaring.And(numbers, s.byGroup.anyOf(who.Group))
	}
	if who.Position != nil {
		numbers = roaring.And(numbers, s.byPosition.anyOf(who.Position))
	}
	return People{numbers}
}

// Named returns the people who have these logins.
func (s *Staff) Named(logins ...string) People {
	numbers := roaring.New()
	for _, login := range logins {
		if n, found := slices.BinarySearch(s.logins, login); found && s.everyone.ContainsInt(n) {
			numbers.AddInt(n)
		}
	}
	return People{numbers}
}

// Logins lists the people in order.
func (s *Staff) Logins(people People) (logins []string) {
	for n := range roaring.Values(people.numbers) {
		logins = append(logins, s.logins[n])
	}
	return logins
}

// An index has the numbers of the people with each id.
type index map[string]*roaring.Bitmap

func (x index) add(number int, ids ...string) {
	for _, id := range ids {
		if x[id] == nil {
			x[id] = roaring.New()
		}
		x[id].AddInt(number)
	}
}

func (x index) anyOf(ids []string) *roaring.Bitmap {
	numbers := roaring.New()
	for _, id := range ids {
		if x[id] != nil {
			numbers.Or(x[id])
		}
	}
	return numbers
}
