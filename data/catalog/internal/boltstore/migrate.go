package boltstore

import (
	"cmp"
	"encoding/binary"
	"errors"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
	"dopusk/internal/cardlog"
)

// fromGenerations turns format 1 into 2, and rewrites only the recent cards. Format 1 was:
//
//	meta         generation: which of the generations is in force; cards: how many it has
//	generations  a bucket for each number, from designation to record
//	recent       from designation to record, for single writes since then; an empty record is a deletion
//
// It reads every card first, so that a damaged file is left as it is.
func fromGenerations(db *store.DB, tx *bolt.Tx) error {
	meta, generationKey, cardsKey := store.Meta(tx), []byte("generation"), []byte("cards")
	generationsBucket, recentBucket := []byte("generations"), []byte("recent")
	generations := tx.Bucket(generationsBucket)
	only := layer{cardlog.BatchID(binary.BigEndian.Uint64(meta.Get(generationKey))), int(binary.BigEndian.Uint64(meta.Get(cardsKey)))}
	if err := createBuckets(tx); err != nil {
		return err
	}
	layers := tx.Bucket(layersBucket)
	if err := errors.Join(tx.MoveBucket(keyOf(only.ID), generations, layers), layers.SetSequence(uint64(only.ID))); err != nil {
		return db.Damaged(err)
	}
	var ids idNotes
	for next := walk(db, only.in(tx), only.Keys); ; {
		e, err := next()
		if err == nil {
			err = ids.note(tx, e.Record)
		}
		if err != nil {
			return err
		} else if e.Key == nil {
			break
		}
	}
	err := tx.Bucket(recentBucket).ForEach(func(key, record []byte) error {
		if err := check(db, key, record); err != nil {
			return err
		}
		return cmp.Or(only.put(only.in(tx), cardlog.Entry{Key: key, Record: record}, true), ids.note(tx, record))
	})
	if err != nil {
		return err
	}
	return errors.Join(
		tx.DeleteBucket(generationsBucket), tx.DeleteBucket(recentBucket), meta.Delete(generationKey), meta.Delete(cardsKey),
		(&state{Layers: []layer{only}}).write(tx),
	)
}

// toLongerRecords turns format 2 into 3, whose records may have more members. It changes nothing, but keeps out the
// programs that would take an annulled card for an active one.
func toLongerRecords(*store.DB, *bolt.Tx) error { return nil }
