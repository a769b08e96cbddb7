package mine

import (
	"maps"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A world is a table with its ids turned into numbers.
type world struct {
	model *access.Model
	cards []access.Document
	users []user

	groups, positions names
	values            [cells]names
	index             [cells][]*roaring.Bitmap // the cards with each value; a product has those of its parts too
	kindOf            []int32                  // of each card
	kinds             []kind
	cleared           []*roaring.Bitmap // the cards within each clearance

	people map[who][]int32
	sets   sync.Map // from a setKey to its *cardSet

	hopeless [levels]map[atom]bool // grants that an earlier round found far too wide; each level has one goroutine
}

type user struct {
	login       string
	clearance   int
	isArchivist bool
	whos        []who // that pick them, the narrowest first

	atLeast [levels]*roaring.Bitmap // the cards on which they are to have that level or a higher one
	exactly [levels]*roaring.Bitmap
}

// names number ids from 1, so that 0 is a cell that is left out.
type names struct {
	list    []string
	numbers map[string]int32
}

func (n *names) number(id string) int32 {
	if n.numbers == nil {
		n.list, n.numbers = []string{""}, map[string]int32{}
	}
	if n.numbers[id] == 0 {
		n.numbers[id], n.list = int32(len(n.list)), append(n.list, id)
	}
	return n.numbers[id]
}

func newWorld(t Table) *world {
	w := &world{model: t.Model, cards: t.Cards, people: map[who][]int32{}}
	for level := range levels {
		w.hopeless[level] = map[atom]bool{}
	}
	w.indexCards()
	within := roaring.New()
	for _, label := range t.Model.Labels {
		if n := w.values[labelCell].numbers[label]; n != 0 {
			within = roaring.Or(within, w.index[labelCell][n])
		}
		w.cleared = append(w.cleared, within)
	}
	for _, login := range slices.Sorted(maps.Keys(t.Model.Users)) {
		if u := t.Model.Users[login]; !u.Disabled && u.Role != "admin" {
			w.addUser(u, t.Grants[login])
		}
	}
	w.addHeads()
	return w
}

func (w *world) addUser(from *access.User, listed *[levels]*roaring.Bitmap) {
	u := user{login: from.ID, clearance: slices.Index(w.model.Labels, from.Clearance), isArchivist: from.Role == "archivist"}
	above := roaring.New()
	for level := levels - 1; level >= 0; level-- {
		u.atLeast[level] = above.Clone()
		if listed != nil && listed[level] != nil {
			u.atLeast[level].Or(roaring.And(listed[level], w.cleared[u.clearance]))
		} else if listed == nil && u.isArchivist {
			u.atLeast[level] = w.cleared[u.clearance]
		}
		u.exactly[level], above = roaring.AndNot(u.atLeast[level], above), u.atLeast[level]
	}
	n, position := int32(len(w.users)), w.positions.number(from.Position)
	u.whos = []who{{user: n + 1}}
	for _, group := range w.groupsAbove(from.Groups...) {
		u.whos = append(u.whos, who{group: group, position: position}, who{group: group})
	}
	u.whos = append(u.whos, who{position: position}, who{})
	for _, one := range u.whos {
		w.people[one] = append(w.people[one], n)
	}
	w.users = append(w.users, u)
}

func (w *world) groupsAbove(ids ...string) (all []int32) {
	for _, id := range ids {
		for ; id != ""; id = w.model.Groups[id].Parent {
			if n := w.groups.number(id); !slices.Contains(all, n) {
				all = append(all, n)
			}
		}
	}
	return all
}

// addHeads offers `include_heads` wherever it adds someone.
func (w *world) addHeads() {
	numbers := map[string]int32{}
	for n, u := range w.users {
		numbers[u.login] = int32(n)
	}
	for _, plain := range slices.SortedFunc(maps.Keys(w.people), who.compare) {
		if plain.group == 0 {
			continue
		}
		people := slices.Clone(w.people[plain])
		for _, group := range w.groupsAbove(w.groups.list[plain.group]) {
			if n, isHere := numbers[w.model.Groups[w.groups.list[group]].Head]; isHere && !slices.Contains(people, n) {
				people = append(people, n)
			}
		}
		if withHeads := (who{group: plain.group, position: plain.position, heads: true}); len(people) > len(w.people[plain]) {
			w.people[withHeads] = people
			for _, n := range people {
				w.users[n].whos = append(w.users[n].whos, withHeads)
			}
		}
	}
}
