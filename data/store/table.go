package store

import (
	"encoding/json"
	"maps"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"
)

// A Table is a file with one bucket of JSON values, and a copy in memory. It is safe for concurrent use.
type Table[V any] struct {
	db     *DB
	bucket []byte

	writing sync.Mutex   // held through a change, so that readers do not wait on the disk
	mu      sync.RWMutex // guards rows
	rows    map[string]V
}

// OpenTable opens or creates the file.
func OpenTable[V any](path string, format int, bucket string) (*Table[V], error) {
	return OpenTableSince[V](path, format, format, bucket)
}

// OpenTableSince is [OpenTable] for values that have gained members. It reads an older file as it is, and marks it
// with the newest format, so that a program which would pass over those members refuses it.
func OpenTableSince[V any](path string, oldest, newest int, bucket string) (*Table[V], error) {
	t := &Table[V]{bucket: []byte(bucket), rows: map[string]V{}}
	db, err := openFile(path, formats{oldest, newest}, func(tx *bolt.Tx) error {
		_, err := tx.CreateBucket(t.bucket)
		return err
	}, (*DB).open)
	if err != nil {
		return nil, err
	}
	var format int
	err = db.View(func(tx *bolt.Tx) error {
		format = formatOf(tx)
		return tx.Bucket(t.bucket).ForEach(func(key, text []byte) error {
			var value V
			if err := json.Unmarshal(text, &value); err != nil {
				return db.Damaged(err)
			}
			t.rows[string(key)] = value
			return nil
		})
	})
	if err == nil && format < newest {
		err = db.Update(func(tx *bolt.Tx) error { return setFormat(tx, newest) })
	}
	if err != nil {
		_ = db.Close() // the damage is the error worth telling
		return nil, err
	}
	t.db = db
	return t, nil
}

// Close releases the file.
func (t *Table[V]) Close() error { return t.db.Close() }

// CopyTo writes a consistent copy of the file into another folder.
func (t *Table[V]) CopyTo(dir string) error { return t.db.CopyTo(dir) }

// Get reads no disk.
func (t *Table[V]) Get(key string) (value V, found bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	value, found = t.rows[key]
	return value, found
}

// Values returns them in no order.
func (t *Table[V]) Values() []V {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return slices.Collect(maps.Values(t.rows))
}

// All returns a copy of the table.
func (t *Table[V]) All() map[string]V {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return maps.Clone(t.rows)
}

// Put is on disk when it returns.
func (t *Table[V]) Put(key string, value V) error {
	_, err := t.PutIf(key, value, func(V, bool) bool { return true })
	return err
}

// PutIf lets nothing come between the look at the stored value and the write.
func (t *Table[V]) PutIf(key string, value V, may func(stored V, found bool) bool) (done bool, err error) {
	t.writing.Lock()
	defer t.writing.Unlock()
	if !may(t.Get(key)) {
		return false, nil
	}
	err = t.put(map[string]V{key: value})
	return err == nil, err
}

// PutAll stores all of the rows or none.
func (t *Table[V]) PutAll(rows map[string]V) error {
	t.writing.Lock()
	defer t.writing.Unlock()
	return t.put(rows)
}

// Rewrite replaces, all or none, the values for which change returns another. It never brings a dropped one back.
func (t *Table[V]) Rewrite(change func(V) (next V, changed bool)) error {
	t.writing.Lock()
	defer t.writing.Unlock()
	rows := map[string]V{}
	for key, value := range t.rows {
		if next, changed := change(value); changed {
			rows[key] = next
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return t.put(rows)
}

func (t *Table[V]) put(rows map[string]V) error {
	err := t.db.Update(func(tx *bolt.Tx) error {
		for _, key := range slices.Sorted(maps.Keys(rows)) { // bbolt is slow to take many keys out of order
			text, err := json.Marshal(rows[key])
			if err == nil {
				err = tx.Bucket(t.bucket).Put([]byte(key), text)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	maps.Copy(t.rows, rows)
	return nil
}

// Drop deletes the values that match, and returns them.
func (t *Table[V]) Drop(match func(V) bool) (dropped []V, err error) {
	t.writing.Lock()
	defer t.writing.Unlock()
	var keys []string
	for key, value := range t.rows {
		if match(value) {
			keys, dropped = append(keys, key), append(dropped, value)
		}
	}
	if keys == nil {
		return nil, nil
	}
	err = t.db.Update(func(tx *bolt.Tx) error {
		for _, key := range keys {
			if err := tx.Bucket(t.bucket).Delete([]byte(key)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, key := range keys {
		delete(t.rows, key)
	}
	return dropped, nil
}
