package powercut

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/hanwen/go-fuse/v2/fs"
	"github.com/hanwen/go-fuse/v2/fuse"
)

// A Disk is a mounted file system that is kept in memory.
type Disk struct {
	Journal
	server *fuse.Server
	lastID atomic.Uint64
	files  sync.Mutex // guards each node's bytes, mode and count of names
}

// Mount puts an empty disk on a folder. It needs /dev/fuse, and the right to mount.
//
// No command may be started with its working folder on the disk: Go would stop this process until that is entered.
func Mount(dir string) (*Disk, error) {
	d := new(Disk)
	d.lastID.Store(uint64(rootID))
	cached := time.Hour // nothing changes but through the kernel
	var err error
	d.server, err = fs.Mount(dir, &node{disk: d, id: rootID, mode: 0o700, links: 1}, &fs.Options{
		MountOptions: fuse.MountOptions{DirectMountStrict: true, DisableXAttrs: true, Name: "powercut"},
		EntryTimeout: &cached, AttrTimeout: &cached,
	})
	return d, err
}

// Unmount fails while a file is open. The journal stays.
func (d *Disk) Unmount() error { return d.server.Unmount() }
