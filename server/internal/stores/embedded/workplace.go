package embedded

import (
	"errors"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/store"
)

// A Workplace is what one process keeps on its own disk when the state is shared.
type Workplace struct {
	Scratch string
	Spool   string // for audit records on their way; empty in a temporary workplace

	release func() error
}

// Close gives the workplace up.
func (w *Workplace) Close() error { return w.release() }

// OpenWorkplace is for a server. One process has it at a time, and it touches no state that the folder may hold.
func (f Folder) OpenWorkplace() (*Workplace, error) {
	own := Folder(f.path(".dopusk-server"))
	if err := errors.Join(f.create(), own.create()); err != nil {
		return nil, err
	}
	lock, err := store.Open(own.path("lock.db"), 1, func(*bolt.Tx) error { return nil })
	if err != nil {
		return nil, err
	}
	if err := own.EmptyScratch(); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return &Workplace{own.Scratch(), own.path("audit"), lock.Close}, nil
}

// OpenTemporary is for a command. It uses the folder's disk if it can, since an import needs room, and else the system's.
func (f Folder) OpenTemporary() (*Workplace, error) {
	dir, err := os.MkdirTemp(filepath.Clean(string(f)), ".dopusk-command-")
	if err != nil {
		dir, err = os.MkdirTemp("", "dopusk-")
	}
	return &Workplace{Scratch: dir, release: func() error { return os.RemoveAll(dir) }}, err
}
