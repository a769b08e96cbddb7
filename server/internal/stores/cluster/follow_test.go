package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/data/catalog"
	sheet "dopusk/data/table"
	"dopusk/internal/cardlog"
	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/stores"
)

// titles are by designation.
type titles map[string]string

func cardOf(number int, title string) *catalog.Card {
	return &catalog.Card{Document: access.Document{Designation: fmt.Sprintf("АБВГ.%06d.001", 400000+number), Label: "open"}, Title: title}
}

// A shelf is one process's index of the cards.
type shelf struct {
	*cards
	t         *testing.T
	snapshot  *catalog.Snapshot
	meanwhile func() // runs before and after each read of another process's batch
}

func oneLabel(t *testing.T) *access.Model {
	model, err := access.Parse([]access.File{{Name: "rules.yaml", Data: []byte("labels: [open]\n")}})
	check(t, err)
	return model
}

func newShelf(t *testing.T, p process) *shelf {
	s := &shelf{cards: p.Cards.(*cards), t: t, meanwhile: func() {}}
	s.take(catalog.New(s, t.TempDir()).Snapshot(oneLabel(t)))
	return s
}

func (s *shelf) ReadBatch(ctx context.Context, id cardlog.BatchID, read func(cardlog.Reader) error) error {
	s.meanwhile()
	defer s.meanwhile()
	return s.cards.ReadBatch(ctx, id, read)
}

func (s *shelf) take(next *catalog.Snapshot, err error) {
	s.t.Helper()
	check(s.t, err)
	s.snapshot = next
}

func (s *shelf) current() *catalog.Snapshot {
	s.t.Helper()
	check(s.t, s.refresh(s.t.Context()))
	s.take(s.snapshot.Follow(s.t.Context()))
	return s.snapshot
}

func (s *shelf) put(card *catalog.Card) { s.take(s.current().Put(card)) }

func (s *shelf) holds(want titles) {
	s.t.Helper()
	got := titles{}
	check(s.t, s.current().Each(s.t.Context(), func(card *catalog.Card) error {
		got[card.Designation] = card.Title
		return nil
	}))
	if diff := cmp.Diff(want, got); diff != "" || s.snapshot.Len() != len(want) {
		s.t.Fatalf("the index counts %d cards (-want +got):\n%.1000s", s.snapshot.Len(), diff)
	}
}

// An import is staged, and has yet to be committed.
type imported struct {
	*catalog.Batch
	by     *shelf
	titles titles
}

// stage takes enough cards not to be stored as a single write.
func (s *shelf) stage(first int, title string) imported {
	ctx, all := s.t.Context(), titles{}
	batch, err := s.current().NewBatch()
	check(s.t, err)
	s.t.Cleanup(func() { _ = batch.Close() }) // the test may have closed it
	for n := range 260 {
		all[cardOf(first+n, "").Designation] = title
		check(s.t, batch.Add(cardOf(first+n, "").Designation, sheet.Row{}))
	}
	check(s.t, batch.Plan(ctx, func(designation string, _ []sheet.Row, _ *catalog.Card) *catalog.Card {
		card := cardOf(0, title)
		card.Designation = designation
		return card
	}))
	check(s.t, batch.Stage(ctx, func(int, int) {}))
	return imported{batch, s, all}
}

// commit lets a card that was written meanwhile stay as it is, if its title has an even length.
func (i imported) commit() (*catalog.Snapshot, error) {
	ctx := i.by.t.Context()
	check(i.by.t, i.Recheck(ctx, i.by.current(), func(_, planned, now *catalog.Card) (*catalog.Card, error) {
		if now != nil && len(now.Title)%2 == 0 {
			planned = now
		}
		i.titles[planned.Designation] = planned.Title
		return planned, nil
	}))
	return i.CommitRechecked(ctx)
}

func inSQL(t *testing.T, sql *pgx.Conn, want titles) {
	t.Helper()
	var designation, title string
	got := titles{}
	rows, _ := sql.Query(t.Context(), "SELECT designation, title FROM dopusk.cards")
	read, err := pgx.ForEachRow(rows, []any{&designation, &title}, func() error {
		got[designation] = title
		return nil
	})
	if diff := cmp.Diff(want, got); err != nil || diff != "" || int(read.RowsAffected()) != len(want) {
		t.Fatalf("dopusk.cards has %d rows: %v (-want +got):\n%.1000s", read.RowsAffected(), err, diff)
	}
}

func TestAFollowerMeetsAnyMixOfOtherProcessesWrites(t *testing.T) {
	server := postgres.Start(t)
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			database, files, dice := server.NewURL(t), t.TempDir(), rand.New(rand.NewPCG(seed, 0))
			open := func() *shelf { return newShelf(t, join(t, database, files)) }
			writers, follower, sql := []*shelf{open(), open()}, open(), postgres.Connect(t, database)
			model, staged, steps, commits := titles{}, []imported{}, 0, 0
			step := func() {
				steps++
				w, card := writers[dice.IntN(2)], cardOf(20*dice.IntN(20), fmt.Sprintf("%0*d", 3+dice.IntN(2), steps))
				switch roll := dice.IntN(12); {
				case roll < 3:
					w.put(card)
					model[card.Designation] = card.Title
				case roll < 5:
					w.take(w.current().Delete(card.Designation))
					delete(model, card.Designation)
				case roll < 6:
					check(t, w.Compact(t.Context()))
				case len(staged) == 0 || roll < 8 && len(staged) < 3:
					staged = append(staged, w.stage(dice.IntN(200), card.Title))
				default:
					dice.Shuffle(len(staged), func(i, j int) { staged[i], staged[j] = staged[j], staged[i] })
					if i := staged[0]; roll < 11 {
						i.by.take(i.commit())
						maps.Copy(model, i.titles)
						commits++
					}
					check(t, staged[0].Close())
					staged = staged[1:]
				}
				inSQL(t, sql, model)
			}
			between := 0
			follower.meanwhile = func() {
				between++
				step()
			}
			for steps < 120 {
				if step(); dice.IntN(6) == 0 {
					follower.holds(model) // which changes while it follows
				}
			}
			follower.meanwhile = func() {}
			for _, s := range append(writers, follower, open()) {
				s.holds(model)
			}
			if commits < 10 || between < 10 {
				t.Errorf("only %d batches were committed, and %d steps came while one was read", commits, between)
			}
		})
	}
}

// A batch is not in the log until its commit, so the log cannot tell that some of it was lost.
func TestAnImportThatTheDatabaseHasPartlyLostIsRefused(t *testing.T) {
	server := postgres.Start(t)
	link, database := server.Link(t), server.NewURL(t)
	p := join(t, postgres.Through(database, link), t.TempDir())
	var behind *postgres.Server
	left := entriesOf(t, cardOf(1, "lost"))
	id, err := p.Cards.Stage(t.Context(), func() (e cardlog.Entry, _ error) {
		if len(left) > 0 {
			behind, e, left = server.Copy(t), left[0], left[1:]
		}
		return e, nil
	})
	check(t, err)
	link.Move(behind)
	check(t, p.replica.refresh(t.Context()))
	if err := p.Cards.Commit(t.Context(), p.Peers.Reached().Cards, id, nil); err == nil {
		t.Error("the batch is acknowledged without its cards")
	}
}

func TestAHolderOfTheLockThatIsOvertakenMayTryAgain(t *testing.T) {
	database, files := postgres.Start(t).NewURL(t), t.TempDir()
	p := join(t, database, files)
	holder, late := newShelf(t, p), newShelf(t, join(t, database, files))
	unlock, err := p.Peers.Lock(t.Context())
	check(t, err)
	defer unlock()
	late.put(cardOf(1, "from an earlier holder"))
	for _, when := range []string{"before", "after"} {
		if _, err := holder.snapshot.Put(cardOf(2, "")); !errors.Is(err, stores.ErrUnsure) {
			t.Errorf("%s it has heard of the other commit: %v", when, err)
		}
	}
}

// entriesOf lets a catalog write the records.
func entriesOf(t *testing.T, cards ...*catalog.Card) []cardlog.Entry {
	store, err := catalog.OpenStore(t.TempDir())
	check(t, err)
	defer store.Close()
	snapshot, err := catalog.New(store, t.TempDir()).Snapshot(oneLabel(t))
	check(t, err)
	_, err = snapshot.Put(cards...)
	check(t, err)
	changes, err := store.Since(t.Context(), 0)
	check(t, err)
	return changes.Entries
}

func TestABatchFromBeforeARestoreIsNotTakenForALaterOne(t *testing.T) {
	server := postgres.Start(t)
	database, files := server.NewURL(t), t.TempDir()
	a, b := newShelf(t, join(t, database, files)), newShelf(t, join(t, database, files))
	restore := server.Dump(t, database)
	lost := a.stage(0, "lost")
	restore()
	later := b.stage(100, "later")
	if _, err := lost.commit(); err == nil {
		t.Fatal("a batch that was lost is acknowledged")
	}
	b.take(later.commit())
	a.holds(later.titles)
}
