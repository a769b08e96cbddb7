package catalog

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/text"
)

// A Selection picks among the cards that a user may do an action with.
type Selection struct {
	Action access.Action
	What   access.What
	Text   string // as for [Set.Search], unless it is blank

	// FullText finds all that Text would. Its words may also be in the fields or the replacement, a Russian word
	// may be in another form, and a designation may lack its separators.
	FullText string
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
	keep := func(part int, found bitset.Set) { s.keepAllowed(found, part, r, asked.Action) }
	var queries []text.Query
	if strings.TrimSpace(asked.Text) != "" {
		queries = append(queries, text.Parse(asked.Text))
	}
	if strings.TrimSpace(asked.FullText) != "" {
		queries = append(queries, text.ParseFull(asked.FullText))
	}
	if queries == nil {
		return s.Reach(r.Of(asked.Action)), nil
	}
	return s.search(keep, queries...)
}

// FoundIn tells which of a card's fields have a word of a [Selection]'s FullText that its title lacks.
func FoundIn(fullText, title string, fields []string) (places []int) {
	return text.ParseFull(fullText).FoundIn(title, fields)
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
