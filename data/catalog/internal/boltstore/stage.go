package boltstore

import (
	"cmp"
	"context"

	bolt "go.etcd.io/bbolt"

	"dopusk/internal/cardlog"
	"dopusk/internal/disk"
)

// stepBytes is what one transaction of a long job writes, and so the most that a commit waits for.
const stepBytes = 1 << 20

// Stage writes a new layer in many small transactions.
func (s *Store) Stage(ctx context.Context, next func() (cardlog.Entry, error)) (cardlog.BatchID, error) {
	var staged layer
	var ids idNotes
	var step step
	for more := true; more; {
		var err error
		if more, err = step.fill(next); err == nil {
			err = cmp.Or(ctx.Err(), s.db.CheckRoom(disk.Spare)) // the file never shrinks
		}
		if err == nil {
			err = s.stageStep(&staged, step.entries, &ids)
		}
		if err != nil {
			s.Discard(staged.ID)
			return 0, err
		}
	}
	return staged.ID, nil
}

// A step is the entries of one transaction, copied.
type step struct {
	entries []cardlog.Entry
	room    []byte
}

func (s *step) fill(next func() (cardlog.Entry, error)) (more bool, err error) {
	for s.entries, s.room = s.entries[:0], s.room[:0]; len(s.room) < stepBytes; {
		e, err := next()
		if err != nil || e.Key == nil {
			return false, err
		}
		start := len(s.room)
		s.room = append(append(s.room, e.Key...), e.Record...)
		s.entries = append(s.entries, cardlog.Entry{Key: s.room[start:][:len(e.Key)], Record: s.room[start+len(e.Key):]})
	}
	return true, nil
}

func (s *Store) stageStep(staged *layer, entries []cardlog.Entry, ids *idNotes) error {
	defer s.lock()()
	return s.db.Update(func(tx *bolt.Tx) (err error) {
		if staged.ID == 0 {
			if *staged, err = newLayer(tx); err != nil {
				return err
			}
			s.staged[staged.ID] = staged
		}
		bucket := staged.in(tx)
		bucket.FillPercent = 1 // keys come in order
		for _, e := range entries {
			if err := cmp.Or(bucket.Put(e.Key, e.Record), ids.note(tx, e.Record)); err != nil {
				return err
			}
		}
		staged.Keys += len(entries)
		return nil
	})
}

// Discard leaves the layer to Compact.
func (s *Store) Discard(batch cardlog.BatchID) {
	defer s.lock()()
	delete(s.staged, batch)
}
