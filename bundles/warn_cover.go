package bundles

import (
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/classify"
	"dopusk/data/access"
)

// This file says again what a rule covers, which is the policy's to say: asking the policy takes one
// evaluation for each user. Only warnings rest on it, and a test holds it to the policy's answers.

// A roster numbers the users, so that those whom a rule covers are a bitmap.
type roster struct {
	groups      map[string]*access.Group
	all, active *roaring.Bitmap
	with        map[access.ID]*roaring.Bitmap // by user, position and group, with the groups below it
}

func newRoster(m *access.Model) roster {
	r := roster{m.Groups, roaring.New(), roaring.New(), map[access.ID]*roaring.Bitmap{}}
	for i, login := range slices.Sorted(maps.Keys(m.Users)) {
		n, user := uint32(i), m.Users[login]
		r.all.Add(n)
		if !user.Disabled {
			r.active.Add(n)
		}
		ids := []access.ID{{Kind: "user", ID: login}, {Kind: "position", ID: user.Position}}
		for _, group := range r.andAbove(user.Groups) {
			ids = append(ids, access.ID{Kind: "group", ID: group.ID})
		}
		for _, id := range ids {
			if r.with[id] == nil {
				r.with[id] = roaring.New()
			}
			r.with[id].Add(n)
		}
	}
	return r
}

func (r roster) andAbove(ids []string) (groups []*access.Group) {
	for _, id := range ids {
		for ; id != ""; id = r.groups[id].Parent {
			groups = append(groups, r.groups[id])
		}
	}
	return groups
}

func (r roster) coveredBy(rule *access.Rule) *roaring.Bitmap {
	users := r.pickedBy(rule.Who)
	if rule.IncludeHeads {
		for _, group := range r.andAbove(rule.Who.Group) {
			users.Or(r.withAny("user", []string{group.Head}))
		}
	}
	if rule.Except != nil {
		users.AndNot(r.pickedBy(*rule.Except))
	}
	return users
}

func (r roster) pickedBy(who access.Who) *roaring.Bitmap {
	users := r.all.Clone()
	for kind, cell := range map[string][]string{"user": who.User, "position": who.Position, "group": who.Group} {
		if cell != nil {
			users.And(r.withAny(kind, cell))
		}
	}
	return users
}

func (r roster) withAny(kind string, ids []string) *roaring.Bitmap {
	users := roaring.New()
	for _, id := range ids {
		if with := r.with[access.ID{Kind: kind, ID: id}]; with != nil {
			users.Or(with)
		}
	}
	return users
}

// widened is the rule's `what` with the parts of its products and, for a denial, the unknown type and class.
func widened(m *access.Model, rule *access.Rule) access.What {
	what := rule.What
	if what.Product != nil {
		reached := map[string]bool{}
		for next := slices.Clone(what.Product); len(next) > 0; next = next[1:] {
			if !reached[next[0]] {
				reached[next[0]], next = true, append(next, m.Parts(next[0])...)
			}
		}
		what.Product = slices.Sorted(maps.Keys(reached))
	}
	for _, cell := range []*[]string{&what.Type, &what.Class} {
		if rule.Deny != "" && *cell != nil {
			*cell = append(slices.Clone(*cell), classify.Unknown)
		}
	}
	return what
}

// cells are those of a `what`, the narrowest first.
type cells [6][]string

const documentCell, productCell, labelCell = 0, 1, 5

func cellsOf(w access.What) cells {
	return cells{w.Document, w.Product, w.Type, w.Section, w.Class, w.Label}
}
