// Package store opens bbolt files with a format version, and turns their damage into errors.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"sync/atomic"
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
	bolt    *bolt.DB
	path    string
	written atomic.Bool
}

// Open opens the file, which must be of the given format. A new one is set up by create.
// A file that is refused is not written to.
func Open(path string, format int, create func(*bolt.Tx) error) (*DB, error) {
	return openFile(path, formats{format, format}, create, (*DB).open)
}

// formats are the versions of a file that can be opened.
type formats struct{ oldest, newest int }

func openFile(path string, known formats, create func(*bolt.Tx) error, open func(*DB, bolt.Options) (*bolt.DB, error)) (*DB, error) {
	db := &DB{path: path}
	createWhole(path)
	err := db.guard(func() (err error) {
		if err = db.inspect(known); err == nil {
			db.bolt, err = open(db, bolt.Options{FreelistType: bolt.FreelistMapType})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	isNew := false
	err = db.View(func(tx *bolt.Tx) error {
		isNew = Meta(tx) == nil
		return db.checkFormat(tx, known) // another process may have set it up since it was inspected
	})
	if err == nil && isNew {
		err = secureName(path)
	}
	if err == nil && isNew {
		err = db.Update(func(tx *bolt.Tx) error {
			if _, err := tx.CreateBucket(metaBucket); err != nil {
				return err
			}
			return errors.Join(setFormat(tx, known.newest), create(tx))
		})
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func (db *DB) open(options bolt.Options) (*bolt.DB, error) {
	options.Timeout = lockWait
	opened, err := bolt.Open(db.path, 0o600, &options)
	_, isSystem := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("%s is %w", db.path, ErrInUse)
	case err != nil && !isSystem:
		return nil, db.Damaged(err)
	}
	return opened, err
}

// inspect only reads. Opening to write may change a file, and reads past the end of one that was cut short.
func (db *DB) inspect(known formats) error {
	info, err := os.Stat(db.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return nil
	}
	probe, err := db.open(bolt.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	defer probe.Close()
	if info, err = os.Stat(db.path); err != nil { // it may have grown while we waited for the lock
		return err
	}
	return probe.View(func(tx *bolt.Tx) error {
		if tx.Size() > info.Size() {
			return db.Damaged(fmt.Errorf("it has %d bytes of %d", info.Size(), tx.Size()))
		}
		return db.checkFormat(tx, known)
	})
}

// checkFormat passes a file with nothing in it.
func (db *DB) checkFormat(tx *bolt.Tx, known formats) error {
	if first, _ := tx.Cursor().First(); first == nil {
		return nil
	}
	found, writer := formatOf(tx), "newer"
	switch {
	case found >= known.oldest && found <= known.newest:
		return nil
	case found == 0:
		return fmt.Errorf("%s is not a file of dopusk: if it was one, restore the state from a backup", db.path)
	case found < known.oldest:
		writer = "older"
	}
	return fmt.Errorf("%s has format %d, and this dopusk reads format %d: use the %s dopusk that wrote it", db.path, found, known.newest, writer)
}

// formatOf gives 0 for a file that has no version.
func formatOf(tx *bolt.Tx) (format int) {
	if Meta(tx) != nil {
		format, _ = strconv.Atoi(string(Meta(tx).Get(formatKey)))
	}
	return format
}

func setFormat(tx *bolt.Tx, format int) error {
	return Meta(tx).Put(formatKey, []byte(strconv.Itoa(format)))
}

// Meta is the bucket that holds the format version. The file's owner may keep its own keys there.
func Meta(tx *bolt.Tx) *bolt.Bucket { return tx.Bucket(metaBucket) }

// View runs a reading transaction.
func (db *DB) View(read func(*bolt.Tx) error) error {
	return db.guard(func() error { return db.bolt.View(read) })
}

// Update runs a writing transaction, which is on disk when it returns.
func (db *DB) Update(write func(*bolt.Tx) error) error {
	err := db.guard(func() error { return db.bolt.Update(write) })
	if err == nil {
		db.written.Store(true)
	}
	return err
}

// CopyTo writes a consistent copy under the same name in another folder.
// That should be on a local disk, because the file cannot grow meanwhile.
func (db *DB) CopyTo(dir string) error {
	return db.View(func(tx *bolt.Tx) error { return tx.CopyFile(filepath.Join(dir, filepath.Base(db.path)), 0o600) })
}

// Close waits for open transactions and releases the file.
func (db *DB) Close() error {
	// bbolt has a header for each of the last two transactions, and silently takes the older if the newer is damaged.
	// After one that changes nothing, that loses no write.
	if db.written.Load() {
		_ = db.Update(func(*bolt.Tx) error { return nil }) // the data is on disk either way
	}
	return db.bolt.Close()
}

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
