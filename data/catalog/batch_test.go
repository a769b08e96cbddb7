package catalog_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"dopusk/data/catalog"
	"dopusk/data/table"
)

// bulky returns about 100 KB a card, so that a few hundred fill several runs and transactions.
func bulky(count int, letter string) []*catalog.Card {
	cards, title := make([]*catalog.Card, count), strings.Repeat(letter, 100_000)
	for i := range cards {
		cards[i] = card(fmt.Sprintf("D%03d", i), title)
	}
	return cards
}

func TestBatchMergesWithStoredCards(t *testing.T) {
	f := newFixture(t, card("B", "untouched"), card("D", "old"), card("E", "declined"))
	batch := f.newBatch()
	for _, row := range []table.Row{
		{Line: 9, Cells: []string{"D", "+second"}}, {Line: 2, Cells: []string{"F", "last"}}, {Line: 3, Cells: []string{"D", "+first"}},
		{Line: 4, Cells: []string{"A", "first"}}, {Line: 5, Cells: []string{"E", ""}}, {Line: 6, Cells: []string{"C", ""}},
	} {
		must(t, batch.Add(row.Cells[0], row))
	}
	must(t, batch.Plan(t.Context(), func(designation string, rows []table.Row, stored *catalog.Card) *catalog.Card {
		if rows[0].Cells[1] == "" {
			return nil
		}
		if stored == nil {
			stored = card(designation, "")
		}
		for _, row := range rows {
			stored.Title += row.Cells[1]
		}
		return stored
	}))
	must(t, f.commit(batch))
	f.holds(card("A", "first"), card("B", "untouched"), card("D", "old+first+second"), card("E", "declined"), card("F", "last"))
}

func TestBatchLargerThanMemory(t *testing.T) {
	want := bulky(300, "x")
	var stored []*catalog.Card
	for i := 0; i < len(want); i += 3 {
		stored = append(stored, want[i])
	}
	f := newFixture(t, stored...)
	scratchFiles := func() int {
		entries, err := os.ReadDir(f.scratch)
		must(t, err)
		return len(entries)
	}
	before := scratchFiles()

	batch, err := f.now.NewBatch()
	must(t, err)
	for half := range 2 { // a card's two rows fall into different runs
		for _, i := range rand.New(rand.NewPCG(1, uint64(half))).Perm(len(want)) {
			if i%6 != 0 {
				must(t, batch.Add(want[i].Designation, table.Row{Line: half, Cells: []string{want[i].Title[:50_000]}}))
			}
		}
	}
	must(t, batch.Plan(t.Context(), func(designation string, rows []table.Row, _ *catalog.Card) *catalog.Card {
		equal(t, 2, len(rows))
		return card(designation, rows[0].Cells[0]+rows[1].Cells[0])
	}))
	if runs := scratchFiles() - before - 1; runs < 2 {
		t.Errorf("%d sorted runs are too few to test their merging", runs)
	}

	var done []int
	f.now, err = batch.Commit(t.Context(), func(n, total int) {
		equal(t, len(want), total)
		done = append(done, n)
	})
	must(t, err)
	if len(done) < 3 || done[len(done)-1] != len(want) {
		t.Errorf("progress was %v, want several transactions that end at %d", done, len(want))
	}
	must(t, batch.Close())
	equal(t, before, scratchFiles())
	f.holds(want...)
}

// cancelledCommit returns a batch whose commit was cut short after one transaction.
func cancelledCommit(f *fixture, cards []*catalog.Card) *catalog.Batch {
	batch := f.plan(cards...)
	ctx, cancel := context.WithCancel(f.t.Context())
	defer cancel()
	if _, err := batch.Commit(ctx, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		f.t.Fatalf("got %v, want context.Canceled", err)
	}
	return batch
}

func TestCancelledCommitLeavesTheOldCards(t *testing.T) {
	old := card("D001", "old")
	f := newFixture(t, old)
	cancelledCommit(f, bulky(100, "x"))
	f.holds(old)

	f.put(card("E", "")) // nothing that was half written may come into force with it
	f.holds(old, card("E", ""))
}

func TestCommitTriedAgainStoresAll(t *testing.T) {
	f, cards := newFixture(t), bulky(100, "x")
	must(t, f.commit(cancelledCommit(f, cards)))
	f.holds(cards...)
}

func TestHalfAPlanIsNotCommitted(t *testing.T) {
	f := newFixture(t)
	batch := f.newBatch()
	must(t, batch.Add("A", table.Row{}))
	must(t, batch.Add("B", table.Row{}))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := batch.Plan(ctx, func(designation string, _ []table.Row, _ *catalog.Card) *catalog.Card { return card(designation, "") })
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want context.Canceled", err)
	}
	says(t, f.commit(batch), "not planned")
	f.holds()
}

func TestBatchOfAnOldSnapshotIsStale(t *testing.T) {
	f := newFixture(t)
	late := f.plan(card("B", ""))
	f.put(card("A", ""))
	if err := f.commit(late); !errors.Is(err, catalog.ErrStale) {
		t.Errorf("got %v, want ErrStale", err)
	}
	f.holds(card("A", ""))
}

// Such a card would be above nobody's clearance, and the catalog would not open again.
func TestCardWithAnUndefinedIDIsNotCommitted(t *testing.T) {
	f, stray := newFixture(t), card("A", "")
	stray.Label = "top"
	says(t, f.commit(f.plan(stray)), `no label "top"`)
	f.holds()
}
