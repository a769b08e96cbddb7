package store

import (
	"errors"
	"math"
	"runtime"
	"syscall"

	bolt "go.etcd.io/bbolt"
)

// OpenMigrated is [Open] for a large file with a history. The first migration turns format 1 into 2, and so on to the
// newest, which is also what create sets up. Each is one transaction, so one that fails or is cut leaves the file whole.
func OpenMigrated(path string, create func(*bolt.Tx) error, migrations ...func(*DB, *bolt.Tx) error) (*DB, error) {
	db, err := openFile(path, formats{1, len(migrations) + 1}, create, (*DB).openRoomy)
	if err != nil {
		return nil, err
	}
	var format int
	err = db.View(func(tx *bolt.Tx) error {
		format = formatOf(tx)
		return nil
	})
	for ; err == nil && format <= len(migrations); format++ {
		err = db.Update(func(tx *bolt.Tx) error {
			if err := migrations[format-1](db, tx); err != nil {
				return err
			}
			return setFormat(tx, format+1)
		})
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// openRoomy maps far more than the file has, which costs only addresses. Otherwise a write that makes the file grow
// would wait for every reader. Windows would make the file that large, and a system may limit addresses.
func (db *DB) openRoomy(options bolt.Options) (*bolt.DB, error) {
	if runtime.GOOS == "windows" {
		return db.open(options)
	}
	roomy := options
	roomy.InitialMmapSize = min(64<<30, math.MaxInt/8)
	opened, err := db.open(roomy)
	if errors.Is(err, syscall.ENOMEM) {
		return db.open(options)
	} else if err == nil {
		opened.AllocSize = 256 << 10 // by default a small file would grow to 16 MiB at once
	}
	return opened, err
}
