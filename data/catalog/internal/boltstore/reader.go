package boltstore

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/catalog/internal/record"
	"dopusk/data/store"
	"dopusk/internal/cardlog"
)

// Read holds one transaction. Pages that are freed meanwhile are not used again until it ends.
func (s *Store) Read(_ context.Context, read func(cardlog.Reader) error) error {
	return s.read(func(r *reader) error { return read(r) })
}

func (s *Store) read(read func(*reader) error) error {
	return s.db.View(func(tx *bolt.Tx) error {
		now, err := s.stateIn(tx)
		if err != nil {
			return err
		}
		r := &reader{db: s.db, tx: tx, state: now}
		for _, l := range slices.Backward(now.Layers) {
			r.seekers = append(r.seekers, l.in(tx).Cursor())
		}
		return read(r)
	})
}

type reader struct {
	db      *store.DB
	tx      *bolt.Tx
	state   state
	seekers []*bolt.Cursor // the newest layer first
}

func (r *reader) Position() cardlog.Position { return r.state.Position }

func (r *reader) About() (cards int) {
	for _, l := range r.state.Layers {
		cards += l.Keys
	}
	const leastCardBytes = 32 // so that a damaged count cannot ask for all the memory there is
	return min(max(cards, 0), int(r.tx.Size()/leastCardBytes))
}

func (r *reader) Get(key []byte) ([]byte, error) {
	for _, cursor := range r.seekers {
		if found, isThere := find(cursor, key); isThere {
			return found, check(r.db, key, found)
		}
	}
	return nil, nil
}

func check(db *store.DB, key, stored []byte) error {
	if len(stored) > 0 {
		if err := record.Check(key, stored); err != nil {
			return db.Damaged(err)
		}
	}
	return nil
}

func (r *reader) Cards() func() (cardlog.Entry, error) {
	var walks []func() (cardlog.Entry, error)
	for _, l := range r.state.Layers {
		walks = append(walks, walk(r.db, l.in(r.tx), l.Keys))
	}
	return record.Overlay(walks...)
}

// walk gives a bucket's entries, deletions too, and checks that they are whole, in order and as many as they were.
func walk(db *store.DB, bucket *bolt.Bucket, keys int) func() (cardlog.Entry, error) {
	cursor, seen := bucket.Cursor(), 0
	var last []byte
	return func() (e cardlog.Entry, err error) {
		if seen == 0 {
			e.Key, e.Record = cursor.First()
		} else {
			e.Key, e.Record = cursor.Next()
		}
		switch {
		case e.Key == nil && seen != keys:
			return e, db.Damaged(fmt.Errorf("it has %d cards of %d", seen, keys))
		case e.Key == nil:
			return e, nil
		case bytes.Compare(last, e.Key) >= 0:
			return e, db.Damaged(fmt.Errorf("the card %q is out of order", e.Key))
		}
		last, seen = e.Key, seen+1
		return e, check(db, e.Key, e.Record)
	}
}

// Check is needed because a walk reads no key of the tree's branches.
func (r *reader) Check(ctx context.Context) error {
	for i, l := range slices.Backward(r.state.Layers) {
		next, seeker := walk(r.db, l.in(r.tx), l.Keys), r.seekers[len(r.seekers)-1-i]
		for {
			e, err := next()
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			} else if e.Key == nil {
				break
			}
			if _, found := find(seeker, e.Key); !found {
				return r.db.Damaged(fmt.Errorf("the card %q cannot be looked up", e.Key))
			}
		}
	}
	return nil
}
