package mine

import (
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A spread is a draft with the people and the cards that it covers.
type spread struct {
	draft
	people, cards *roaring.Bitmap
	explains      int
}

func (s *spread) isOneOff() bool { return s.values[documentCell] != nil }

func (w *world) present(drafts []draft) (m Map) {
	spreads := make([]*spread, len(drafts))
	for i, d := range drafts {
		spreads[i] = &spread{draft: d, people: w.peopleIn(&d), cards: w.cardsIn(&d)}
	}
	given := w.givenBy(spreads)
	for _, s := range spreads {
		for n := range roaring.Values(s.people) {
			if s.denies {
				s.explains += int(w.justBelow(int32(n), s.level, s.cards).AndCardinality(given[s.level][n]))
			} else {
				s.explains += int(w.users[n].atLeast[0].AndCardinality(s.cards) - w.users[n].atLeastAbove(s.level, s.cards))
			}
		}
	}
	rank := func(s *spread) (n int) {
		if s.isOneOff() {
			n += 2
		}
		if s.denies {
			n++
		}
		return n
	}
	slices.SortStableFunc(spreads, func(a, b *spread) int { return cmp.Or(rank(a)-rank(b), b.explains-a.explains) })
	for _, s := range spreads {
		m.Rules = append(m.Rules, Rule{w.ruleOf(&s.draft), s.explains, s.isOneOff()})
	}
	m.Mistakes = w.mistakes(spreads)
	return m
}

// givenBy returns what the grants and the archivists' role give of each level, before any denial.
func (w *world) givenBy(spreads []*spread) (given [levels]matrix) {
	for level := range levels {
		given[level] = w.newMatrix()
		for n, u := range w.users {
			if given[level][n] = roaring.New(); u.isArchivist {
				given[level][n].Or(w.cleared[u.clearance])
			}
		}
		for _, s := range spreads {
			for n := range roaring.Values(s.people) {
				if !s.denies && s.level >= level {
					given[level][n].Or(s.cards)
				}
			}
		}
	}
	return given
}

func orAny(values []int32) []int32 {
	if values == nil {
		return []int32{0}
	}
	return values
}

func (w *world) peopleIn(d *draft) *roaring.Bitmap {
	people := roaring.New()
	for _, user := range orAny(d.values[userCell]) {
		for _, group := range orAny(d.values[groupCell]) {
			for _, position := range orAny(d.values[positionCell]) {
				for _, n := range w.people[who{user, group, position, d.heads}] {
					people.Add(uint32(n))
				}
			}
		}
	}
	if d.except != (who{}) {
		for _, n := range w.people[d.except] {
			people.Remove(uint32(n))
		}
	}
	return people
}

func (w *world) cardsIn(d *draft) *roaring.Bitmap {
	cards := w.cardsOf(what{}, false).Clone()
	for cell, values := range d.values[:cells] {
		either := roaring.New()
		for _, value := range values {
			if one := (what{}); cell == documentCell {
				either.Add(uint32(value - 1))
			} else {
				one[cell] = value
				either.Or(w.cardsOf(one, d.denies).Bitmap)
			}
		}
		if values != nil {
			cards.And(either)
		}
	}
	return cards
}

func (w *world) ruleOf(d *draft) access.Rule {
	ids := func(cell int) (all []string) {
		for _, value := range d.values[cell] {
			all = append(all, w.idOf(cell, value))
		}
		slices.Sort(all)
		return all
	}
	r := access.Rule{
		Who: access.Who{User: ids(userCell), Group: ids(groupCell), Position: ids(positionCell)}, IncludeHeads: d.heads,
		What: access.What{
			Document: ids(documentCell), Product: ids(productCell), Type: ids(typeCell), Section: ids(sectionCell),
			Class: ids(classCell), Label: ids(labelCell), Status: ids(statusCell),
		},
	}
	if d.except != (who{}) {
		r.Except = new(w.ruleOf(new(draftOf(atom{who: d.except}, false))).Who)
	}
	if d.denies {
		r.Deny = access.Ladder[d.level]
	} else {
		r.Allow = access.Ladder[d.level]
	}
	return r
}

func (w *world) idOf(cell int, value int32) string {
	switch cell {
	case documentCell:
		return w.cards[value-1].Designation
	case userCell:
		return w.users[value-1].login
	case groupCell:
		return w.groups.list[value]
	case positionCell:
		return w.positions.list[value]
	}
	return w.values[cell].list[value]
}
