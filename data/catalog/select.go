package catalog

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
)

// A Selection picks among the cards that a user may do an action with.
type Selection struct {
	Action access.Action
	What   access.What
	Text   string // as for [Set.Search], unless it is blank
}

// Select keeps its last few results, because a page, its facets and the next page come one after another.
// The selection must not be changed afterwards.
func (s *Snapshot) Select(r *Reach, asked Selection) (Set, error) {
	if cards, known := s.selected.find(r, asked); known {
		return Set{s, cards}, nil
	}
	set, err := s.allowed(r, asked)
	if err != nil {
		return Set{}, err
	}
	if asked.Action == access.Register { // the one action that clearance does not bound
		set = set.And(s.Reach(r.Of(access.Card)))
	}
	set = set.Where(asked.What)
	s.selected.add(selected{r, asked, set.cards})
	return set, nil
}

// allowed searches first, since most searches find far fewer cards than the user has.
func (s *Snapshot) allowed(r *Reach, asked Selection) (Set, error) {
	if strings.TrimSpace(asked.Text) == "" {
		return s.Reach(r.Of(asked.Action)), nil
	}
	return s.search(asked.Text, func(part int, found bitset.Set) { s.keepAllowed(found, part, r, asked.Action) })
}

// lastSelected is made anew whenever a card or its classification changes.
type lastSelected struct {
	sync.Mutex
	ring [16]selected
	next int
}

type selected struct {
	reach *Reach
	asked Selection
	cards []bitset.Set
}

func (l *lastSelected) find(r *Reach, asked Selection) (cards []bitset.Set, known bool) {
	l.Lock()
	defer l.Unlock()
	i := slices.IndexFunc(l.ring[:], func(s selected) bool { return s.reach == r && reflect.DeepEqual(s.asked, asked) })
	if i < 0 {
		return cards, false
	}
	return l.ring[i].cards, true
}

func (l *lastSelected) add(s selected) {
	l.Lock()
	defer l.Unlock()
	l.ring[l.next], l.next = s, (l.next+1)%len(l.ring)
}
