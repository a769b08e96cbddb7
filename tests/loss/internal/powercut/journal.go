// Package powercut is a file system that notes every change, and can then show what a power cut at any moment leaves.
//
// It promises no more than POSIX does. A file's bytes are safe once the file is synced, and a name once its folder is.
// Of the rest, each sector and each change of a name may be there or not. A rename is whole or absent.
package powercut

import (
	"slices"
	"sync"
)

type nodeID uint64

const rootID nodeID = 1

type kind int

const (
	wrote kind = iota
	resized
	named
	synced
	syncedAll
)

// A change is one call that the file system got.
type change struct {
	kind    kind
	node    nodeID  // what was written, resized or synced
	offset  int     // of a write, or the new size
	data    []byte  // of a write
	entries []entry // that were set together
}

// An entry is a name in a folder. Without a target, the name is removed.
type entry struct {
	folder nodeID
	name   string
	target nodeID
	isDir  bool
}

// A Moment is the number of changes so far.
type Moment int

// A Journal is the changes of one disk, in order. It is safe for concurrent use.
type Journal struct {
	mu      sync.Mutex
	changes []change
}

func (j *Journal) note(c change) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.changes = append(j.changes, c)
}

func (j *Journal) all() []change {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clip(j.changes)
}

// Now is the present moment.
func (j *Journal) Now() Moment { return Moment(len(j.all())) }

// SyncAll makes safe all that has been written, as sync(1) does.
func (j *Journal) SyncAll() { j.note(change{kind: syncedAll}) }

// SyncPoints are the moments just before each sync since the last [Journal.SyncAll], and the present one.
// A cut at any other moment can leave nothing that a cut at the next of these cannot.
func (j *Journal) SyncPoints() (points []Moment) {
	changes := j.all()
	for i, c := range changes {
		switch c.kind {
		case synced:
			points = append(points, Moment(i))
		case syncedAll:
			points = nil
		}
	}
	return append(points, Moment(len(changes)))
}

// areSafe tells for each change whether a later sync covers it.
func areSafe(changes []change) []bool {
	safe, isSynced, allSynced := make([]bool, len(changes)), map[nodeID]bool{}, false
	for i, c := range slices.Backward(changes) {
		switch c.kind {
		case synced:
			isSynced[c.node] = true
		case syncedAll:
			allSynced = true
		}
		safe[i] = allSynced || isSynced[c.node] || slices.ContainsFunc(c.entries, func(e entry) bool { return isSynced[e.folder] })
	}
	return safe
}
