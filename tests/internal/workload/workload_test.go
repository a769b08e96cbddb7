package workload

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/reference"
)

func TestSeedDecidesTheEnterprise(t *testing.T) {
	if !reflect.DeepEqual(Enterprise(Small, 1), Enterprise(Small, 1)) {
		t.Error("one seed, two enterprises")
	}
	if reflect.DeepEqual(Enterprise(Small, 1), Enterprise(Small, 2)) {
		t.Error("two seeds, one enterprise")
	}
}

func TestStructure(t *testing.T) {
	e := Enterprise(Small, 1)
	got := Size{len(e.Users), len(e.Groups), len(e.Positions), len(e.Products), len(e.Cards), len(e.Rules)}
	if want := (Size{300, 40, 12, 40, 5000, 250}); got != want {
		t.Errorf("size %+v, want %+v", got, want)
	}

	children := map[string]int{}
	for _, g := range e.Groups {
		children[g.Parent]++
	}
	if children[""] != 1 || children["group-1"] != 4 || children["group-9"] != 4 {
		t.Errorf("not a tree of fours: %v", children)
	}

	wholes := map[string][]int{}
	for i, p := range e.Products {
		for _, part := range p.Parts {
			wholes[part] = append(wholes[part], i)
		}
	}
	for i, p := range e.Products {
		w := wholes[p.ID]
		if isEnd := i < 4; isEnd != (w == nil) || len(w) > 2 || !isEnd && slices.Max(w) >= i/3 {
			t.Errorf("product %d is a part of %v", i, w)
		}
	}
}

func TestCards(t *testing.T) {
	e := Enterprise(Small, 1)
	designations, types, sections := map[string]bool{}, map[string]bool{}, map[string]int{}
	documents := map[string]int{}
	for _, c := range e.Cards {
		is := e.Classify(c)
		designations[c.Designation], types[is.Type] = true, true
		sections[is.Section]++
		documents[c.Base]++
		if !slices.Contains(classes, is.Class) || len(strings.Fields(c.Title)) < 3 {
			t.Fatalf("%s %q is %+v", c.Designation, c.Title, is)
		}
	}
	if len(designations) != len(e.Cards) || len(types) != 16 || len(sections) != 8 {
		t.Errorf("%d designations, %d types, %d sections", len(designations), len(types), len(sections))
	}
	if sections["devices"] < 4*sections["drives"] {
		t.Errorf("sections are not skewed: %v", sections)
	}
	var outside int
	for _, n := range documents {
		if n < 2 || n > 8 {
			outside++
		}
	}
	if outside > 1 { // The last base is cut short to fit the size.
		t.Errorf("%d bases lack 2 to 8 documents", outside)
	}
	if slices.IsSortedFunc(e.Cards, func(a, b reference.Card) int { return strings.Compare(a.Base, b.Base) }) {
		t.Error("the table is sorted")
	}
}

func TestMoreCardsAreAllNew(t *testing.T) {
	designations := map[string]bool{}
	for _, batch := range slices.AppendSeq([][]reference.Card{Enterprise(Small, 1).Cards}, MoreCards(Small, 1, 9)) {
		for _, c := range batch {
			designations[c.Designation] = true
		}
	}
	if len(designations) != 10*Small.Cards {
		t.Errorf("%d designations, want %d", len(designations), 10*Small.Cards)
	}
}

// One small enterprise has too few rules to show a share of 1%, so many are pooled.
func TestShares(t *testing.T) {
	var all reference.Enterprise
	var bases []reference.Card // a card of each, as a base's cards share their products
	for seed := range uint64(40) {
		e := Enterprise(Small, seed)
		all.Groups = append(all.Groups, e.Groups...)
		all.Users = append(all.Users, e.Users...)
		all.Rules = append(all.Rules, e.Rules...)
		all.Cards = append(all.Cards, e.Cards[:500]...)
		bases = append(bases, where(e.Cards, func(c reference.Card) bool { return c.Code == "СБ" })...)
	}
	share(t, "headed groups", 50, all.Groups, func(g reference.Group) bool { return g.Head != "" })
	share(t, "users in one group", 60, all.Users, func(u reference.User) bool { return len(u.Groups) == 1 })
	share(t, "the commonest position", 32.2, all.Users, func(u reference.User) bool { return u.Position == "position-1" })
	share(t, "disabled", 1, all.Users, func(u reference.User) bool { return u.Disabled })
	share(t, "bases in one product", 80, bases, func(c reference.Card) bool { return len(c.Products) == 1 })
	for label, percent := range map[string]struct{ users, cards float64 }{
		"open": {10, 40}, "internal": {50, 40}, "restricted": {30, 15}, "secret": {10, 5},
	} {
		share(t, "clearance "+label, percent.users, all.Users, func(u reference.User) bool { return u.Clearance == label })
		share(t, "label "+label, percent.cards, all.Cards, func(c reference.Card) bool { return c.Label == label })
	}

	for shape, percent := range map[string]float64{
		"group": 40, "group position": 30, "user": 20, "position": 9, "group user": 0.8, "": 0.2,
	} {
		share(t, "who: "+shape, percent, all.Rules, func(r reference.Rule) bool { return given(r.Who) == shape })
	}
	for shape, percent := range map[string]float64{
		"product": 25, "product type": 25, "class product": 15, "product section": 10,
		"product section type": 8, "document": 15, "section type": 1.9, "": 0.1,
	} {
		share(t, "what: "+shape, percent, all.Rules, func(r reference.Rule) bool { return given(r.What) == shape })
	}
	for _, action := range reference.Ladder {
		share(t, action, 33.3, all.Rules, func(r reference.Rule) bool { return r.Allow+r.Deny == action })
	}
	share(t, "denials", 4, all.Rules, func(r reference.Rule) bool { return r.Deny != "" })
	share(t, "dated", 5, all.Rules, func(r reference.Rule) bool { return r.Until != "" })
	groupGrants := where(all.Rules, func(r reference.Rule) bool { return r.Allow != "" && r.Who.Group != nil })
	share(t, "with heads", 3, groupGrants, func(r reference.Rule) bool { return r.IncludeHeads })
	share(t, "lists", 15, groupGrants, func(r reference.Rule) bool { return len(r.Who.Group) > 1 })
}

// share allows four standard deviations either way.
func share[T any](t *testing.T, name string, percent float64, values []T, holds func(T) bool) {
	t.Helper()
	n, p := float64(len(values)), percent/100
	got := float64(len(where(values, holds)))
	if got == 0 || math.Abs(got-n*p) > 4*math.Sqrt(n*p*(1-p)) {
		t.Errorf("%s: %.2f%%, want %v%%", name, 100*got/n, percent)
	}
}

func where[T any](values []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(values), func(v T) bool { return !holds(v) })
}

// given names the cells that are given, in alphabetical order.
func given[T reference.Who | reference.What](cells T) string {
	var names []string
	for field, cell := range reflect.ValueOf(cells).Fields() {
		if cell.Len() > 0 {
			names = append(names, strings.ToLower(field.Name))
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}
