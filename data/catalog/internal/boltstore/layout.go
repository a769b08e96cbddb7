package boltstore

import (
	"bytes"
	"encoding/binary"
	"encoding/json"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
	"dopusk/internal/cardlog"
)

// The file's layout, in format 3:
//
//	meta    format: the version; state: a [state] in JSON
//	layers  a bucket for each number, from designation to record; an empty record is a deletion
//	log     a key for each card of a commit: its position, then the designation; for a batch, the position alone
//	ids     a key for each id that a card was ever given: its kind, a space and the id
//
// A card is what the last layer in force has under its designation. Commits write to that layer. A batch is staged as a
// layer that is not in force yet, so its commit only adds a number to a list. Compacting leaves one layer again.
var layersBucket, logBucket, idsBucket, stateKey = []byte("layers"), []byte("log"), []byte("ids"), []byte("state")

type state struct {
	Position cardlog.Position `json:"position"`
	Layers   []layer          `json:"layers"` // those in force, oldest first; never none

	LogStart cardlog.Position `json:"log_start"` // the log has all that came after
	Logged   int              `json:"logged"`    // keys
}

type layer struct {
	ID   cardlog.BatchID `json:"id"`
	Keys int             `json:"keys"` // by which a walk knows that none is lost
}

func keyOf[N ~uint64](n N) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

func (l layer) in(tx *bolt.Tx) *bolt.Bucket { return tx.Bucket(layersBucket).Bucket(keyOf(l.ID)) }

func newLayer(tx *bolt.Tx) (layer, error) {
	layers := tx.Bucket(layersBucket)
	id, err := layers.NextSequence()
	if err == nil {
		_, err = layers.CreateBucket(keyOf(id))
	}
	return layer{ID: cardlog.BatchID(id)}, err
}

// find tells a deletion from no key at all.
func find(cursor *bolt.Cursor, key []byte) (record []byte, found bool) {
	if at, record := cursor.Seek(key); bytes.Equal(at, key) {
		return record, true
	}
	return nil, false
}

// put takes an empty record for a deletion, which the lowest layer has no need to keep.
func (l *layer) put(bucket *bolt.Bucket, e cardlog.Entry, isLowest bool) error {
	if _, found := find(bucket.Cursor(), e.Key); found {
		l.Keys--
	}
	if len(e.Record) == 0 && isLowest {
		return bucket.Delete(e.Key)
	}
	l.Keys++
	return bucket.Put(e.Key, e.Record)
}

func (s *state) write(tx *bolt.Tx) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return store.Meta(tx).Put(stateKey, text)
}

func createBuckets(tx *bolt.Tx) error {
	for _, name := range [][]byte{layersBucket, logBucket, idsBucket} {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	return nil
}

func create(tx *bolt.Tx) error {
	if err := createBuckets(tx); err != nil {
		return err
	}
	first, err := newLayer(tx)
	if err != nil {
		return err
	}
	return (&state{Layers: []layer{first}}).write(tx)
}
