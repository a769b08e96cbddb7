package boltstore

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/catalog/internal/record"
	"dopusk/data/store"
	"dopusk/internal/cardlog"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func entry(designation, title string) cardlog.Entry {
	card := &record.Card{Title: title}
	card.Designation, card.Label = designation, "open"
	return cardlog.Entry{Key: []byte(designation), Record: record.Of(card)}
}

func open(t *testing.T, path string) *Store {
	s, err := Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func titles(t *testing.T, s *Store) (all []string) {
	must(t, s.Read(t.Context(), func(r cardlog.Reader) error {
		for next := r.Cards(); ; {
			e, err := next()
			if err != nil || e.Key == nil {
				return err
			}
			all = append(all, string(record.HeadOf(e.Record).Title))
		}
	}))
	return all
}

func TestAFollowerNeverGetsAPartOfACommit(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "db"))
	s.maxLog = 3
	for at := range cardlog.Position(4) {
		must(t, s.Commit(t.Context(), at, 0, []cardlog.Entry{entry(fmt.Sprint("A", at), ""), entry(fmt.Sprint("B", at), "")}))
	}
	if _, err := s.Since(t.Context(), 2); !errors.Is(err, cardlog.ErrStale) {
		t.Errorf("past the log's start: got %v, want ErrStale", err)
	}
	if changes, err := s.Since(t.Context(), 3); err != nil || len(changes.Entries) != 2 {
		t.Errorf("got %v, %v, want the last commit", changes, err)
	}
}

func TestCompactingLeavesOneLayerAndChangesNoCardAtAnyStep(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "db"))
	for at, size := range []int{60, 200, 40, 30} { // so that cards move both up and down, and the last batch is given up
		var entries []cardlog.Entry
		for i := range size {
			entries = append(entries, entry(fmt.Sprintf("%04d", i*(at+1)), strings.Repeat(fmt.Sprint(at), 20_000)))
		}
		batch, err := s.Stage(t.Context(), record.Sequence(entries))
		if must(t, err); at < 3 {
			must(t, s.Commit(t.Context(), cardlog.Position(at), batch, []cardlog.Entry{{Key: fmt.Appendf(nil, "%04d", at)}}))
		}
		s.Discard(batch)
	}
	want, steps := titles(t, s), 0
	for err := s.compactStep(); !errors.Is(err, errNothingToDo); err = s.compactStep() {
		must(t, err)
		if steps++; !slices.Equal(titles(t, s), want) {
			t.Fatalf("the cards differ after step %d", steps)
		}
	}
	must(t, s.db.View(func(tx *bolt.Tx) error {
		if buckets := tx.Bucket(layersBucket).Stats().BucketN - 1; buckets != 1 || steps < 7 {
			t.Errorf("%d layers are left after %d steps", buckets, steps)
		}
		return nil
	}))
}

// formatOne has the generation 7 in force, and a half-written one beside it.
func formatOne(t *testing.T, generation []cardlog.Entry) (path string) {
	path = filepath.Join(t.TempDir(), "db")
	db, err := store.Open(path, 1, func(tx *bolt.Tx) error {
		generations, _ := tx.CreateBucket([]byte("generations"))
		recent, _ := tx.CreateBucket([]byte("recent"))
		inForce, _ := generations.CreateBucket(keyOf(uint64(7)))
		unfinished, _ := generations.CreateBucket(keyOf(uint64(8)))
		for _, e := range generation {
			must(t, inForce.Put(e.Key, e.Record))
		}
		return errors.Join(
			unfinished.Put([]byte("Z"), entry("Z", "unfinished").Record),
			recent.Put([]byte("A"), nil), recent.Put([]byte("B"), entry("B", "changed").Record), recent.Put([]byte("D"), entry("D", "new").Record),
			store.Meta(tx).Put([]byte("generation"), keyOf(uint64(7))), store.Meta(tx).Put([]byte("cards"), keyOf(uint64(3))),
		)
	})
	must(t, err)
	must(t, db.Close())
	return path
}

func TestFormatOneIsMigrated(t *testing.T) {
	s := open(t, formatOne(t, []cardlog.Entry{entry("A", "deleted"), entry("B", "old"), entry("C", "kept")}))
	batch, err := s.Stage(t.Context(), record.Sequence([]cardlog.Entry{entry("E", "later")}))
	must(t, err)
	must(t, s.Commit(t.Context(), 0, batch, nil))
	if got := titles(t, s); !slices.Equal(got, []string{"changed", "kept", "new", "later"}) {
		t.Errorf("the titles are %q", got)
	}
}

func TestDamagedFormatOneIsLeftAsItIs(t *testing.T) {
	for name, generation := range map[string][]cardlog.Entry{
		"a lost card":    {entry("A", ""), entry("B", "")},
		"a changed card": {entry("A", ""), entry("B", ""), {Key: []byte("C"), Record: entry("X", "").Record}},
	} {
		path := formatOne(t, generation)
		before, err := os.ReadFile(path)
		must(t, err)
		_, err = Open(path)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), "is damaged") || !bytes.Equal(before, after) {
			t.Errorf("%s: got %v, or the file was written to", name, err)
		}
	}
}
