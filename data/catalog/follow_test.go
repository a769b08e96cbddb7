package catalog_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

func (f *fixture) advance(next *catalog.Snapshot, err error) {
	f.t.Helper()
	must(f.t, err)
	f.now = next
}

// A plain map is the model of the catalog.
func TestAnyMixOfWritesReadsLikeAMap(t *testing.T) {
	r, m, f := dice{rand.New(rand.NewPCG(3, 3))}, model(t, rules), newFixture(t)
	want := map[string]*catalog.Card{}
	newCard := func() *catalog.Card {
		c := r.card(r.IntN(20))
		c.Title = r.pick("Блок питания", "Плата", "Блок, съёмный", "")
		want[c.Designation] = c
		return c
	}
	kept := r.reach(nil)
	for range 300 {
		switch n := r.IntN(20); {
		case n < 11:
			f.advance(f.now.Put(newCard(), newCard()))
		case n < 17:
			gone := r.designation(slices.Sorted(maps.Keys(want)))
			delete(want, gone)
			f.advance(f.now.Delete(gone))
		case n == 17:
			f.put(newCard())
		case n == 18:
			f.advance(f.now.Merge(t.Context()))
		default:
			f.reopen()
		}

		designations := slices.Sorted(maps.Keys(want))
		var documents []access.Document
		must(t, f.now.Each(t.Context(), func(c *catalog.Card) error {
			equal(t, true, c.Equal(want[designations[len(documents)]]))
			d, _ := f.now.Document(c.Designation)
			equal(t, true, slices.Equal(slices.Collect(d.IDs), slices.Collect(new(m.Classify(c.Document)).IDs)))
			documents = append(documents, d)
			return nil
		}))
		equal(t, []int{len(want), len(want)}, []int{len(documents), f.now.Len()})

		scope := &access.Scope{Grants: r.rows(designations), Denials: r.rows(designations)}
		set, visible := f.now.Reach(scope), allowed(documents, scope)
		equal(t, visible, walk(set, 7))

		hidden := strings.Fields(r.pick("", "nn", "psu"))
		equal(t, plainCounts(m, documents, scope, hidden), flat(t, set.Count(hidden)))

		if r.IntN(5) == 0 {
			kept = r.reach(designations)
		}
		checkReach(t, r, f.now, kept, documents)
		gone := r.card(r.IntN(20)).Designation
		_, covered := f.now.Over(nil, kept, gone)
		equal(t, want[gone] != nil, covered)

		query := r.pick("Блок", "Плат", "СБ", "8332.00", "4", "Э3", "нет")
		found, err := set.Search(query)
		must(t, err)
		equal(t, slices.DeleteFunc(visible, func(d string) bool { return !strings.Contains(d+want[d].Title, query) }), walk(found, 7))
	}
}

func TestSnapshotDoesNotSeeLaterWrites(t *testing.T) {
	f := newFixture(t, card("A", "old"), card("B", "old"))
	old := f.now
	f.advance(f.now.Put(card("A", "new")))
	f.advance(f.now.Delete("B"))
	got, err := old.Cards("A", "B")
	must(t, err)
	equal(t, "oldold", got[0].Title+got[1].Title)
	if _, err := old.Put(card("C", "")); !errors.Is(err, catalog.ErrStale) {
		t.Errorf("a write from the old snapshot gave %v, want ErrStale", err)
	}
	f.holds(card("A", "new"))
}

func TestIDOfAReplacedCardMayBeDropped(t *testing.T) {
	secret := card("A", "")
	secret.Label = "secret"
	f, without := newFixture(t, secret), model(t, strings.Replace(rules, ", secret", "", 1))
	_, err := f.now.Under(without)
	says(t, err, `no label "secret", but stored cards were given it: 1 of them`)
	f.advance(f.now.Put(card("A", "")))
	f.advance(f.now.Under(without))
	_, err = f.now.Put(secret)
	says(t, err, `no label "secret"`)
}

func TestSearch(t *testing.T) {
	f := newFixture(t, card("АБВГ.468300.123 СБ", "Блок съёмный БП-12"), card("АБВГ.468332.001", "Термоблок"), card("X", "Чертеж «Ёлка»"))
	for query, want := range map[string]string{
		"СЪЕМ бло":       "АБВГ.468300.123 СБ",
		"блок":           "АБВГ.468300.123 СБ",
		"бп-1":           "АБВГ.468300.123 СБ",
		"блок плата":     "",
		"елка чертёж":    "X",
		"001":            "АБВГ.468332.001",
		"абвг 4683":      "АБВГ.468300.123 СБ,АБВГ.468332.001",
		"4683ОО.123cб":   "АБВГ.468300.123 СБ",
		"x":              "X",
		"-":              "",
		"АБВГ.468332.01": "",
	} {
		found, err := f.now.All().Search(query)
		must(t, err)
		if got := strings.Join(walk(found, 10), ","); got != want {
			t.Errorf("%q: got %q, want %q", query, got, want)
		}
	}
}
