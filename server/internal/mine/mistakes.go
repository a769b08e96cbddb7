package mine

import (
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A Mistake is where one person's access departs from a rule that holds for several others.
type Mistake struct {
	User  string
	Cards []uint32 // places in the table's cards
	Rule  int      // the place in the map of the rule that it is an exception to

	// Expected is what the other rules would give the person there, or nothing.
	Expected access.Action
	Extra    bool // they have more than that; else less
}

// minPeers is how many people a rule must cover for one who departs from it to stand out.
const minPeers = 3

// mistakes finds single cards that one person has or lacks, and one person who alone has or lacks all of a rule's cards.
func (w *world) mistakes(spreads []*spread) (all []Mistake) {
	personal, general := make([][]*spread, len(w.users)), []*spread{}
	for _, s := range spreads {
		if s.values[userCell] == nil || !s.isOneOff() && !w.isAlone(s, spreads) {
			general = append(general, s)
		} else if s.people.GetCardinality() < minPeers { // more who depart alike are a team
			for n := range roaring.Values(s.people) {
				personal[n] = append(personal[n], s)
			}
		}
	}
	for n, own := range personal {
		for _, s := range own {
			all = append(all, w.departures(int32(n), s, general, spreads)...)
		}
	}
	for i, s := range spreads {
		if n := s.except.user - 1; n >= 0 && s.people.GetCardinality() >= minPeers {
			lacked := roaring.And(s.cards, w.cleared[w.users[n].clearance])
			lacked.AndNot(w.users[n].atLeast[s.level])
			all = append(all, Mistake{w.users[n].login, lacked.ToArray(), i, access.Ladder[s.level], false})
		}
	}
	slices.SortStableFunc(all, func(a, b Mistake) int { return cmp.Compare(a.User, b.User) })
	return all
}

// isAlone reports whether a grant gives one person the very cards that one rule gives a team, and nobody else has any of them.
func (w *world) isAlone(s *spread, spreads []*spread) bool {
	if s.denies || s.people.GetCardinality() > 1 {
		return false
	}
	others := slices.DeleteFunc(slices.Clone(spreads), func(other *spread) bool {
		return other == s || other.denies || other.isOneOff() || !other.cards.Intersects(s.cards)
	})
	return len(others) == 1 && others[0].people.GetCardinality() >= minPeers && others[0].cards.AndCardinality(s.cards) == s.cards.GetCardinality()
}

// departures sorts the cards of a personal rule by the widest general grant that they depart from.
func (w *world) departures(n int32, s *spread, general, spreads []*spread) (all []Mistake) {
	type finding struct {
		rule     *spread
		expected int
	}
	var order []finding
	cards := map[finding][]uint32{}
	for card := range roaring.Values(roaring.And(s.cards, w.cleared[w.users[n].clearance])) {
		f := finding{expected: -1}
		limit := levels - 1
		for _, g := range general {
			switch isOwn := g.people.Contains(uint32(n)); {
			case !g.cards.Contains(card):
			case g.denies && isOwn:
				limit = min(limit, g.level-1)
			case g.denies:
			case isOwn && g.level > f.expected:
				if f.expected = g.level; s.denies {
					f.rule = g
				}
			case !isOwn && !s.denies && f.rule == nil && g.people.GetCardinality() >= minPeers:
				f.rule = g
			}
		}
		if f.expected = min(f.expected, limit); f.rule != nil && f.expected != w.users[n].levelOn(card) {
			if cards[f] == nil {
				order = append(order, f)
			}
			cards[f] = append(cards[f], card)
		}
	}
	for _, f := range order {
		m := Mistake{User: w.users[n].login, Cards: cards[f], Rule: slices.Index(spreads, f.rule), Extra: !s.denies}
		if f.expected >= 0 {
			m.Expected = access.Ladder[f.expected]
		}
		all = append(all, m)
	}
	return all
}

// levelOn is -1 for a card that the user is not to have.
func (u *user) levelOn(card uint32) int {
	return slices.IndexFunc(u.exactly[:], func(cards *roaring.Bitmap) bool { return cards.Contains(card) })
}
