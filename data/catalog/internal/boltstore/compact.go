package boltstore

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"dopusk/internal/cardlog"
	"dopusk/internal/disk"
)

// stepPages bounds a step by the pages that it changes: cards that lie apart each change one.
const stepPages = stepBytes / 4096

// Compact works in small steps, each of which leaves the cards as they were.
func (s *Store) Compact(ctx context.Context) error {
	for ctx.Err() == nil {
		if err := s.compactStep(); errors.Is(err, errNothingToDo) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}

var errNothingToDo = errors.New("there is nothing to compact") // it also rolls the transaction back

func (s *Store) compactStep() error {
	defer s.lock()()
	return s.update(func(tx *bolt.Tx, now *state) error {
		if unused := s.unusedLayer(tx, now); unused != nil {
			_, err := unused.drain(tx, func(cardlog.Entry) error { return nil })
			return err
		}
		if len(now.Layers) == 1 {
			return errNothingToDo
		}
		if err := s.db.CheckRoom(disk.Spare); err != nil {
			return err
		}
		return now.joinLowest(tx)
	})
}

// unusedLayer returns one that was discarded, or that an earlier process left.
func (s *Store) unusedLayer(tx *bolt.Tx, now *state) *layer {
	cursor := tx.Bucket(layersBucket).Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		id := cardlog.BatchID(binary.BigEndian.Uint64(key))
		if s.staged[id] == nil && !slices.ContainsFunc(now.Layers, func(l layer) bool { return l.ID == id }) {
			return &layer{ID: id}
		}
	}
	return nil
}

// joinLowest moves cards from the smaller of the two lowest layers to the larger, so it costs what the smaller has.
func (s *state) joinLowest(tx *bolt.Tx) error {
	older, newer := &s.Layers[0], &s.Layers[1]
	olderCards, newerCards := older.in(tx), newer.in(tx)
	from, move := 1, func(e cardlog.Entry) error { return older.put(olderCards, e, true) }
	if older.Keys < newer.Keys {
		from, move = 0, func(e cardlog.Entry) error {
			if _, replaced := find(newerCards.Cursor(), e.Key); replaced {
				return nil
			}
			return newer.put(newerCards, e, true)
		}
	}
	gone, err := s.Layers[from].drain(tx, move)
	if gone {
		s.Layers = slices.Delete(s.Layers, from, from+1)
	}
	return err
}

// drain takes one step's worth of entries out of the layer, and deletes it once it has none.
func (l *layer) drain(tx *bolt.Tx, take func(cardlog.Entry) error) (gone bool, err error) {
	cursor, size := l.in(tx).Cursor(), 0
	var e cardlog.Entry
	for e.Key, e.Record = cursor.First(); e.Key != nil; e.Key, e.Record = cursor.Seek(e.Key) {
		if stats := tx.Stats(); size >= stepBytes/2 || stats.GetNodeCount() >= stepPages {
			return false, nil
		}
		if err := cmp.Or(take(e), cursor.Delete()); err != nil {
			return false, err
		}
		l.Keys, size = l.Keys-1, size+len(e.Key)+len(e.Record)
	}
	return true, tx.Bucket(layersBucket).DeleteBucket(keyOf(l.ID))
}
