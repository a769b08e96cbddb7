// Package store opens bbolt files with a format version, and turns their damage into errors.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// ErrInUse is returned when another process has the file open.
var ErrInUse = errors.New("in use by another dopusk process")

// lockWait must not be zero, which bbolt takes to mean for ever.
const lockWait = 100 * time.Millisecond

var metaBucket, formatKey = []byte("meta"), []byte("format")

// A DB is an open file.
type DB struct {
	bolt *bolt.DB
	path string
}

// Open opens the file, which must be of the given format. A new one is set up by create.
func Open(path string, format int, create func(*bolt.Tx) error) (*DB, error) {
	db := &DB{path: path}
	if err := db.guard(db.open); err != nil {
		return nil, err
	}
	isNew := false
	err := db.View(func(tx *bolt.Tx) error {
		first, _ := tx.Cursor().First()
		if isNew = first == nil; isNew {
			return nil
		}
		if Meta(tx) == nil {
			return fmt.Errorf("%s is not a file of dopusk", path)
		}
		if found := string(Meta(tx).Get(formatKey)); found != strconv.Itoa(format) {
			return fmt.Errorf("%s has format %s, and this dopusk reads format %d: use the newer dopusk that wrote it", path, found, format)
		}
		return nil
	})
	if isNew {
		err = db.Update(func(tx *bolt.Tx) error {
			meta, err := tx.CreateBucket(metaBucket)
			if err != nil {
				return err
			}
			return errors.Join(meta.Put(formatKey, []byte(strconv.Itoa(format))), create(tx))
		})
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func (db *DB) open() (err error) {
	if err = db.checkLength(); err == nil {
		db.bolt, err = bolt.Open(db.path, 0o600, &bolt.Options{Timeout: lockWait, FreelistType: bolt.FreelistMapType})
	}
	_, isSystem := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%s is %w", db.path, ErrInUse)
	case err != nil && !isSystem:
		return db.Damaged(err)
	}
	return err
}

// checkLength finds a file that was cut short before bbolt, opening it to write, reads past its end.
func (db *DB) checkLength() error {
	info, err := os.Stat(db.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return nil
	}
	if err != nil {
		return err
	}
	probe, err := bolt.Open(db.path, 0o600, &bolt.Options{Timeout: lockWait, ReadOnly: true})
	if err != nil {
		return err
	}
	defer probe.Close()
	if info, err = os.Stat(db.path); err != nil { // it may have grown while we waited for the lock
		return err
	}
	return probe.View(func(tx *bolt.Tx) error {
		if tx.Size() > info.Size() {
			return fmt.Errorf("it has %d bytes of %d", info.Size(), tx.Size())
		}
		return nil
	})
}

// Meta is the bucket that holds the format version. The file's owner may keep its own keys there.
func Meta(tx *bolt.Tx) *bolt.Bucket { return tx.Bucket(metaBucket) }

// View runs a reading transaction.
func (db *DB) View(read func(*bolt.Tx) error) error {
	return db.guard(func() error { return db.bolt.View(read) })
}

// Update runs a writing transaction, which is on disk when it returns.
func (db *DB) Update(write func(*bolt.Tx) error) error {
	return db.guard(func() error { return db.bolt.Update(write) })
}

// Close waits for open transactions and releases the file.
func (db *DB) Close() error { return db.bolt.Close() }

// Damaged wraps the sign of damage in advice.
func (db *DB) Damaged(sign error) error {
	return fmt.Errorf("%s is damaged (%w): keep a copy of the state folder, then restore it from a backup", db.path, sign)
}

// guard is needed because bbolt panics, or faults in its memory map, on a bad page.
func (db *DB) guard(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil {
			err = db.Damaged(fmt.Errorf("%v", fault))
		}
	}()
	return use()
}
