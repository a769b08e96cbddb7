package catalog_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

// A merge, a batch and new rules each start on one snapshot, and end on a later one. A plain map is the model.
func TestAnyMixOfOverlappingWorkReadsLikeAMap(t *testing.T) {
	const designations = 1500
	r, f := dice{rand.New(rand.NewPCG(4, 4))}, newFixture(t)
	models := []*access.Model{model(t, rules), model(t, rules), model(t, strings.Replace(rules, "436234.001", "468332.002", 1))}
	m, want := models[0], map[string]*catalog.Card{}
	some := func(count int) map[string]*catalog.Card {
		cards, near := map[string]*catalog.Card{}, r.IntN(2)*r.IntN(designations)
		for range count {
			c := r.card((near + r.IntN(4*count)) % designations)
			c.Title = r.pick("Блок ", "Плата ") + strings.Repeat("x", r.IntN(1200)) // a large segment's records go to disk
			cards[c.Designation] = c
		}
		return cards
	}
	type batch struct {
		*catalog.Batch
		before, planned map[string]*catalog.Card
	}
	var batches []batch
	var merged *catalog.Merged
	var ahead *catalog.Snapshot
	var aheadModel *access.Model
	keepWrite := func(_, _, now *catalog.Card) (*catalog.Card, error) { return now, nil }
	start := func(planned map[string]*catalog.Card) {
		b := batch{f.plan(slices.Collect(maps.Values(planned))...), maps.Clone(want), planned}
		must(t, b.Stage(t.Context(), func(int, int) {}))
		batches = append(batches, b)
	}
	land := func(b batch) {
		must(t, b.Recheck(t.Context(), f.now, keepWrite))
		f.advance(b.CommitRechecked(t.Context()))
		for designation, c := range b.planned {
			if before, now := b.before[designation], want[designation]; before == now || before != nil && now != nil && before.Equal(now) {
				want[designation] = c
			}
		}
	}
	start(some(1000))
	lagging, kept, merges := f.now, r.reach(nil), 0
	for range 150 {
		switch n := r.IntN(12); {
		case n < 3:
			cards := some([]int{2, 70, 150}[n])
			f.advance(f.now.Put(slices.Collect(maps.Values(cards))...))
			maps.Copy(want, cards)
		case n == 3:
			gone := r.designation(slices.Sorted(maps.Keys(want)))
			delete(want, gone)
			f.advance(f.now.Delete(gone))
		case n == 4 && len(batches) < 2:
			start(some([]int{3, 300, 700}[r.IntN(3)]))
		case n == 5 && len(batches) > 0:
			land(batches[0])
			batches = batches[1:]
		case n == 6:
			for _, b := range batches {
				must(t, b.Recheck(t.Context(), f.now, keepWrite))
			}
			if merged != nil {
				merged.Into(f.now)
			}
		case n == 7 && ahead == nil:
			var err error
			aheadModel = models[r.IntN(len(models))]
			ahead, err = f.now.Under(aheadModel)
			must(t, err)
		case n == 7:
			f.advance(f.now.ClassifiedAs(ahead))
			m, ahead = aheadModel, nil
		case n == 8: // as another process would
			next, err := lagging.Follow(t.Context())
			must(t, err)
			equal(t, slices.Sorted(maps.Keys(want)), walk(next.All(), 1000))
			lagging = next
		case n > 9 && merged != nil:
			f.now, merged, merges = merged.Into(f.now), nil, merges+1
		case merged == nil && f.now.NeedsMerge():
			var err error
			merged, err = f.now.MergeDue(t.Context())
			must(t, err)
		}
		checkSnapshot(t, r, f.now, m, want, kept)
		if r.IntN(5) == 0 {
			kept = r.reach(slices.Sorted(maps.Keys(want)))
		}
	}
	equal(t, true, merges >= 5)
	f.reopen()
	checkSnapshot(t, r, f.now, models[0], want, kept)
}

func checkSnapshot(t *testing.T, r dice, s *catalog.Snapshot, m *access.Model, want map[string]*catalog.Card, reach *catalog.Reach) {
	t.Helper()
	designations := slices.Sorted(maps.Keys(want))
	var documents []access.Document
	must(t, s.Each(t.Context(), func(c *catalog.Card) error {
		d, _ := s.Document(c.Designation)
		if !c.Equal(want[designations[len(documents)]]) || !slices.Equal(slices.Collect(d.IDs), slices.Collect(new(m.Classify(c.Document)).IDs)) {
			t.Fatalf("%s is %+v, classified as %+v", designations[len(documents)], c, d)
		}
		documents = append(documents, d)
		return nil
	}))
	equal(t, []int{len(want), len(want)}, []int{len(documents), s.Len()})
	checkReach(t, r, s, reach, documents)

	for _, query := range []string{"Плата", fmt.Sprintf("436234.%02d", r.IntN(75))} { // cards all over the catalog, and a few neighbours
		found, err := s.Select(reach, catalog.Selection{Action: access.View, Text: query})
		must(t, err)
		left := slices.DeleteFunc(allowed(documents, reach.Of(access.View)), func(d string) bool { return !strings.Contains(d+want[d].Title, query) })
		equal(t, len(left), found.Len())
		must(t, found.Page("", len(left)).Each(reach, func(c *catalog.Card, d access.Document, over access.Covering) {
			if !c.Equal(want[left[0]]) || d.Designation != left[0] || !slices.Equal(over, reach.Over(&d)) {
				t.Fatalf("a search for %s gives %s in the place of %s", query, c.Designation, left[0])
			}
			left = left[1:]
		}))
		equal(t, nil, left)
	}
}

func TestMergingLeavesNothingDue(t *testing.T) {
	r, f, merges := dice{rand.New(rand.NewPCG(5, 5))}, newFixture(t), 0
	for i := range 60 {
		var cards []*catalog.Card
		for n := range 50 {
			cards = append(cards, r.card(50*i+n))
		}
		if f.advance(f.now.Put(cards...)); f.now.NeedsMerge() {
			merged, err := f.now.MergeDue(t.Context())
			must(t, err)
			f.now, merges = merged.Into(f.now), merges+1
		}
		equal(t, false, f.now.NeedsMerge())
	}
	equal(t, true, merges > 10 && merges < 20) // one for each 150 cards at first, and then fewer
}

// The model of a follower may be older than that of the writer.
func TestACardWithAnUndefinedIDIsNotFollowed(t *testing.T) {
	f, secret := newFixture(t), card("A", "")
	without, err := f.now.Under(model(t, "labels: [open]"))
	must(t, err)
	secret.Label = "secret"
	f.advance(f.now.Put(secret))
	_, err = without.Follow(t.Context())
	says(t, err, `no label "secret"`)
}

func TestAMergeAndABatchTakeUpTheModelOfTheirSnapshot(t *testing.T) {
	const stored, planned = "АБВГ.468000.001", "АБВГ.469000.001"
	f := newFixture(t, run(468000, "")...)
	f.advance(f.now.Put(run(470000, "")...))
	merged, err := f.now.MergeDue(t.Context())
	must(t, err)
	batch := f.plan(run(469000, "")...)
	must(t, batch.Stage(t.Context(), func(int, int) {}))
	must(t, batch.Recheck(t.Context(), f.now, nil))

	f.advance(f.now.Under(model(t, strings.Replace(rules, "АБВГ.436234.001", stored+", "+planned, 1))))
	f.now = merged.Into(f.now)
	must(t, batch.Recheck(t.Context(), f.now, nil))
	f.advance(batch.CommitRechecked(t.Context()))
	equal(t, []string{stored, planned}, walk(f.now.All().Where(access.What{Product: []string{"psu"}}), 10))
}

func TestAMergeBringsBackNoCardOfASegmentThatHasGone(t *testing.T) {
	f := newFixture(t, run(468000, "old")...)
	f.advance(f.now.Put(run(470000, "kept")...))
	merged, err := f.now.MergeDue(t.Context())
	must(t, err)
	f.put(run(468000, "new")...)
	f.now = merged.Into(f.now)
	f.holds(append(run(468000, "new"), run(470000, "kept")...)...)
	equal(t, nil, f.now.All().After("", -1))
}

// run returns enough cards for a segment that is not small.
func run(first int, title string) (cards []*catalog.Card) {
	for n := range 300 {
		cards = append(cards, card(fmt.Sprintf("АБВГ.%d.001", first+n), title))
	}
	return cards
}
