package bundles

import (
	"encoding/json"
	"errors"
	"path/filepath"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
)

// KeptFileName is the name, in the state folder, of the file that keeps the last good rules.
const KeptFileName = "rules.db"

// keptFormat is the version of its layout: one key beside the format, with a [Source] in JSON.
// The bucket's sequence counts the revisions that were kept.
const keptFormat = 1

var sourceKey = []byte("source")

// Kept is the rules that last served, for a restart at which the newest are broken or out of reach.
type Kept struct{ *store.DB }

// OpenKept opens or creates the file.
func OpenKept(state string) (Kept, error) {
	db, err := store.Open(filepath.Join(state, KeptFileName), keptFormat, func(*bolt.Tx) error { return nil })
	return Kept{db}, err
}

// Put replaces what is kept.
func (k Kept) Put(source *Source) error {
	text, err := json.Marshal(source)
	if err != nil {
		return err
	}
	return k.Update(func(tx *bolt.Tx) error {
		_, err := store.Meta(tx).NextSequence()
		return errors.Join(err, store.Meta(tx).Put(sourceKey, text))
	})
}

// Get returns nil if no rules have served yet.
func (k Kept) Get() (source *Source, err error) {
	err = k.View(func(tx *bolt.Tx) error {
		if text := store.Meta(tx).Get(sourceKey); text != nil {
			if err := json.Unmarshal(text, &source); err != nil {
				return k.Damaged(err)
			}
		}
		return nil
	})
	return source, err
}
