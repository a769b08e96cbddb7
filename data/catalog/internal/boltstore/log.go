package boltstore

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	bolt "go.etcd.io/bbolt"

	"dopusk/internal/cardlog"
)

const positionBytes = 8

func positionOf(logKey []byte) cardlog.Position {
	return cardlog.Position(binary.BigEndian.Uint64(logKey))
}

// log notes a commit, and forgets about as much of the oldest.
func (s *Store) log(tx *bolt.Tx, now *state, batch cardlog.BatchID, entries []cardlog.Entry) (err error) {
	log := tx.Bucket(logBucket)
	log.FillPercent = 1 // keys come in order
	add := func(designation, value []byte) {
		key := append(keyOf(now.Position), designation...)
		if _, twice := find(log.Cursor(), key); !twice {
			now.Logged++
			err = cmp.Or(err, log.Put(key, value))
		}
	}
	if batch != 0 {
		add(nil, keyOf(batch))
	}
	for _, e := range entries {
		add(e.Key, nil)
	}
	for cursor := log.Cursor(); now.Logged > s.maxLog && err == nil; now.Logged-- {
		oldest, _ := cursor.First()
		now.LogStart, err = positionOf(oldest), cursor.Delete()
	}
	return err
}

// Since reads the designations from the log, and their cards from the layers.
func (s *Store) Since(_ context.Context, after cardlog.Position) (changes cardlog.Changes, err error) {
	err = s.read(func(r *reader) error {
		if changes.To = r.state.Position; after < r.state.LogStart || after > changes.To {
			return cardlog.ErrStale
		}
		var keys [][]byte
		cursor := r.tx.Bucket(logBucket).Cursor()
		for key, batch := cursor.Seek(keyOf(after + 1)); key != nil; key, batch = cursor.Next() {
			if len(key) == positionBytes {
				changes.Batches = append(changes.Batches, cardlog.BatchID(binary.BigEndian.Uint64(batch)))
			} else {
				keys = append(keys, key[positionBytes:])
			}
		}
		slices.SortFunc(keys, bytes.Compare)
		for _, key := range slices.CompactFunc(keys, bytes.Equal) {
			record, err := r.Get(key)
			if err != nil {
				return err
			}
			changes.Entries = append(changes.Entries, cardlog.Entry{Key: bytes.Clone(key), Record: bytes.Clone(record)})
		}
		return nil
	})
	return changes, err
}
