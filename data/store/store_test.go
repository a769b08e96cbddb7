package store_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
)

const format = 2

var key, value = []byte("key"), bytes.Repeat([]byte("value"), 100_000)

func fill(tx *bolt.Tx) error { return store.Meta(tx).Put(key, value) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// written returns the path of a closed file of the given format.
func written(t *testing.T, format int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.db")
	db, err := store.Open(path, format, fill)
	must(t, err)
	must(t, db.Close())
	return path
}

// refused checks the message, and that the file is as it was.
func refused(t *testing.T, path string, phrases ...string) {
	t.Helper()
	before, err := os.ReadFile(path)
	must(t, err)
	for range 2 { // a refusal that kept its lock would make the second one say "in use"
		_, err = store.Open(path, format, fill)
		for _, phrase := range append(phrases, path) {
			if err == nil || !strings.Contains(err.Error(), phrase) {
				t.Fatalf("got %v, want an error with %q", err, phrase)
			}
		}
	}
	after, err := os.ReadFile(path)
	must(t, err)
	if !bytes.Equal(before, after) {
		t.Error("the file was changed")
	}
}

func TestReopening(t *testing.T) {
	db, err := store.Open(written(t, format), format, func(*bolt.Tx) error { return errors.New("set up twice") })
	must(t, err)
	defer db.Close()
	must(t, db.View(func(tx *bolt.Tx) error {
		if !bytes.Equal(store.Meta(tx).Get(key), value) {
			t.Error("the value is lost")
		}
		return nil
	}))
}

func TestFailedSetUpIsTriedAgain(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "test.db"), errors.New("failure")
	for range 2 {
		if _, err := store.Open(path, format, func(*bolt.Tx) error { return failure }); !errors.Is(err, failure) {
			t.Fatalf("got %v", err)
		}
	}
}

func TestOtherFormats(t *testing.T) {
	refused(t, written(t, 3), "has format 3", "reads format 2", "the newer dopusk")
	refused(t, written(t, 1), "has format 1", "reads format 2", "the older dopusk")
}

func TestForeignFile(t *testing.T) {
	for _, bucket := range []string{"theirs", "meta"} {
		t.Run(bucket, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "foreign.db")
			// bbolt writes a missing freelist as soon as it opens a file for writing.
			db, err := bolt.Open(path, 0o600, &bolt.Options{NoFreelistSync: true})
			must(t, err)
			must(t, db.Update(func(tx *bolt.Tx) error {
				_, err := tx.CreateBucket([]byte(bucket))
				return err
			}))
			must(t, db.Close())
			refused(t, path, "is not a file of dopusk")
		})
	}
}

func TestFileCutShort(t *testing.T) {
	for _, size := range []int{len(value) / 2, 5000, 100} {
		path := written(t, format)
		must(t, os.Truncate(path, int64(size)))
		refused(t, path, "is damaged", "restore it from a backup")
	}
}

func TestMissingFolderIsNotDamage(t *testing.T) {
	_, err := store.Open(filepath.Join(t.TempDir(), "missing", "test.db"), format, fill)
	if !errors.Is(err, fs.ErrNotExist) || strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}

// The first is closed only afterwards, so an Open that waited for the lock would never return.
func TestSecondOpen(t *testing.T) {
	path := written(t, format)
	first, err := store.Open(path, format, fill)
	must(t, err)
	defer first.Close()
	if _, err := store.Open(path, format, fill); !errors.Is(err, store.ErrInUse) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v, want ErrInUse with the path", err)
	}
}
