package catalog_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"dopusk/data/catalog"
)

// The cursor steps to some cards and seeks others, across pages, and past changed, deleted and missing ones.
func TestCardsInAnyOrder(t *testing.T) {
	name := func(i int) string { return fmt.Sprintf("D%04d", i) }
	want := map[string]*catalog.Card{}
	var stored []*catalog.Card
	for i := 0; i < 2000; i += 2 {
		c := card(name(i), fmt.Sprint("title ", i))
		c.Products = []string{"nn", "psu", "rare"}[:i%4+i%3/2]
		stored, want[c.Designation] = append(stored, c), c
	}
	f := newFixture(t, stored...)
	var err error
	want[name(10)], want[name(11)], want[name(12)] = card(name(10), "changed"), card(name(11), "new"), nil
	f.now, err = f.now.Put(want[name(10)], want[name(11)])
	must(t, err)
	f.now, err = f.now.Delete(name(12))
	must(t, err)

	r := rand.New(rand.NewPCG(1, 1))
	for round := range 60 {
		asked := make([]string, 50)
		for i := range asked {
			asked[i] = name(r.IntN([]int{30, 300, 2010}[round%3]))
		}
		if round%2 == 0 {
			slices.Sort(asked)
		}
		got, err := f.now.Cards(asked...)
		must(t, err)
		for i, designation := range asked {
			_, found := f.now.Document(designation)
			equal(t, want[designation] != nil, found)
			if equal(t, found, got[i] != nil); found {
				equal(t, *want[designation], *got[i])
				got[i].Products = append(got[i].Products, "spare") // must not reach the next card's
			}
		}
	}
}
