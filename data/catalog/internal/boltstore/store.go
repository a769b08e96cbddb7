// Package boltstore keeps the cards and the log of their changes in one bbolt file.
package boltstore

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
	"dopusk/internal/cardlog"
)

// A Store is a [cardlog.Store].
type Store struct {
	db *store.DB

	// A channel serves its waiters in order, so a commit waits for one step of a long job, and never for two.
	writing chan struct{}
	staged  map[cardlog.BatchID]*layer // neither committed nor discarded; writing guards it
	maxLog  int
}

// maxLog is minutes of writing at full speed, in about 10 MB. A follower that lags more loads afresh.
const maxLog = 1 << 18

// Open opens, creates or migrates the file.
func Open(path string) (*Store, error) {
	db, err := store.OpenMigrated(path, create, fromGenerations, toLongerRecords)
	if err != nil {
		return nil, err
	}
	return &Store{db: db, writing: make(chan struct{}, 1), staged: map[cardlog.BatchID]*layer{}, maxLog: maxLog}, nil
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }

func (s *Store) lock() (unlock func()) {
	s.writing <- struct{}{}
	return func() { <-s.writing }
}

func (s *Store) stateIn(tx *bolt.Tx) (now state, err error) {
	if err = json.Unmarshal(store.Meta(tx).Get(stateKey), &now); err == nil && len(now.Layers) == 0 {
		err = errors.New("it names no layer of cards")
	}
	if err != nil {
		return now, s.db.Damaged(err)
	}
	return now, nil
}

// update stores the state as change leaves it.
func (s *Store) update(change func(*bolt.Tx, *state) error) error {
	return s.db.Update(func(tx *bolt.Tx) error {
		now, err := s.stateIn(tx)
		if err == nil {
			err = change(tx, &now)
		}
		if err != nil {
			return err
		}
		return now.write(tx)
	})
}

// Commit goes on even if ctx ends: its audit record is written by then.
func (s *Store) Commit(_ context.Context, after cardlog.Position, batch cardlog.BatchID, entries []cardlog.Entry) error {
	defer s.lock()()
	err := s.update(func(tx *bolt.Tx, now *state) error {
		if now.Position != after {
			return cardlog.ErrStale
		}
		if batch != 0 {
			if s.staged[batch] == nil {
				return fmt.Errorf("the batch %d is not staged", batch)
			}
			now.Layers = append(now.Layers, *s.staged[batch])
		}
		top, ids := &now.Layers[len(now.Layers)-1], idNotes{}
		for _, e := range entries {
			if err := cmp.Or(top.put(top.in(tx), e, len(now.Layers) == 1), ids.note(tx, e.Record)); err != nil {
				return err
			}
		}
		now.Position++
		return s.log(tx, now, batch, entries)
	})
	if err == nil {
		delete(s.staged, batch)
	}
	return err
}
