package mine

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
	"dopusk/policies"
)

const staff = `
labels: [open, secret]
positions: [{id: p0}, {id: p1}]
groups: [{id: g0, head: u0}, {id: g1, parent: g0, head: u5}, {id: g2, parent: g0}, {id: g3, parent: g1}]
products: [{id: n0, parts: [n1, n2]}, {id: n1}, {id: n2}, {id: n3, parts: n2}]
users:
`

// newTable has people and cards, and no grants yet.
func newTable(t *testing.T, dice *rand.Rand) Table {
	text := staff
	for n := range 16 {
		role := cmp.Or(map[int]string{15: "archivist"}[n], "user")
		text += fmt.Sprintf("  - {id: u%d, position: p%d, groups: g%d, clearance: %s, role: %s}\n",
			n, dice.IntN(2), n%4, []string{"open", "secret"}[dice.IntN(2)], role)
	}
	model, err := access.Parse([]access.File{{Name: "staff.yaml", Data: []byte(text)}})
	if err != nil {
		t.Fatal(err)
	}
	table := Table{Model: model, Grants: map[string]*[levels]*roaring.Bitmap{}}
	for n := range 120 {
		table.Cards = append(table.Cards, model.Classify(access.Document{
			Designation: fmt.Sprintf("АБВГ.468332.%03d %s", n+1, []string{"СБ", "Э3", "РЭ", "ЖЖ"}[dice.IntN(4)]),
			Products:    []string{fmt.Sprint("n", dice.IntN(4))}, Label: []string{"open", "open", "secret"}[dice.IntN(3)],
		}))
	}
	return table
}

// accessBy asks the real policy, and gives each user's cards by their highest action.
func accessBy(t *testing.T, table Table, rules []access.Rule) map[string]*[levels]*roaring.Bitmap {
	model := *table.Model
	model.Rules = map[string]*access.Rule{}
	for i, rule := range rules {
		rule.ID = fmt.Sprint("r", i)
		model.Rules[rule.ID] = &rule
	}
	policy, err := policies.Compile(t.Context(), &model)
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]*[levels]*roaring.Bitmap{}
	for login := range model.Users {
		scopes, err := policy.Scopes(t.Context(), policies.Question{User: login, Time: time.Now()})
		if err != nil {
			t.Fatal(err)
		}
		all[login] = &[levels]*roaring.Bitmap{roaring.New(), roaring.New(), roaring.New()}
		for n := range table.Cards {
			can := scopes.Over(&table.Cards[n]).Can()
			for level, action := range slices.Backward(access.Ladder[:]) {
				if can.Has(action) {
					all[login][level].AddInt(n)
					break
				}
			}
		}
	}
	return all
}

func mineExactly(t *testing.T, table Table) Map {
	t.Helper()
	m, err := Mine(t.Context(), table, nil)
	if err != nil {
		t.Fatal(err)
	}
	var rules []access.Rule
	for _, rule := range m.Rules {
		rules = append(rules, rule.Rule)
	}
	for login, got := range accessBy(t, table, rules) {
		for level, want := range table.Grants[login] {
			if !got[level].Equals(want) {
				t.Errorf("%s gets %s on %v, want %v", login, access.Ladder[level], got[level], want)
			}
		}
	}
	return m
}

func randomRule(dice *rand.Rand) (r access.Rule) {
	maybe := func(ids ...string) []string { return [][]string{nil, {ids[dice.IntN(len(ids))]}}[dice.IntN(2)] }
	r.Who = access.Who{Group: maybe("g0", "g1", "g2", "g3"), Position: maybe("p0", "p1")}
	r.What = access.What{Product: maybe("n0", "n1", "n2", "n3"), Type: maybe("СБ", "Э3", "РЭ")}
	if action := access.Ladder[dice.IntN(levels)]; dice.IntN(4) == 0 {
		r.Deny = action
	} else {
		r.Allow, r.IncludeHeads = action, r.Who.Group != nil && dice.IntN(3) == 0
	}
	return r
}

func TestTheMapGivesExactlyTheTable(t *testing.T) {
	for seed := range uint64(12) {
		dice := rand.New(rand.NewPCG(seed, 0))
		table := newTable(t, dice)
		var rules []access.Rule
		for range 8 {
			rules = append(rules, randomRule(dice))
		}
		table.Grants = accessBy(t, table, rules)
		for range seed * 5 { // slips, within the clearance
			listed, card := table.Grants[fmt.Sprint("u", dice.IntN(16))], dice.IntN(len(table.Cards))
			if table.Cards[card].Label != "open" {
				continue
			}
			for _, cards := range listed {
				cards.Remove(uint32(card))
			}
			if level := dice.IntN(levels + 1); level < levels {
				listed[level].AddInt(card)
			}
		}
		if first := mineExactly(t, table); !reflect.DeepEqual(first, mineExactly(t, table)) {
			t.Errorf("seed %d: one table, two maps", seed)
		}
	}
}

func TestARuleIsFoundBehindItsSlips(t *testing.T) {
	table := newTable(t, rand.New(rand.NewPCG(1, 0)))
	rule := access.Rule{Who: access.Who{Group: []string{"g1"}}, What: access.What{Product: []string{"n0"}}, Allow: access.View}
	table.Grants = accessBy(t, table, []access.Rule{rule})
	card := uint32(slices.IndexFunc(table.Cards, func(d access.Document) bool { return d.Label == "open" && d.Products[0] == "n1" }))
	table.Grants["u1"][1].Remove(card)
	table.Grants["u2"][1].Add(card)

	m := mineExactly(t, table)
	want := []Mistake{{User: "u1", Cards: []uint32{card}, Expected: access.View}, {User: "u2", Cards: []uint32{card}, Extra: true}}
	if len(m.Rules) != 3 || !reflect.DeepEqual(m.Rules[0].Rule, rule) || !reflect.DeepEqual(m.Mistakes, want) {
		t.Errorf("got %+v", m)
	}
}
