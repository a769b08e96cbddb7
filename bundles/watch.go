package bundles

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// pollTime covers what sends no events: network disks, git, and a folder that is replaced whole.
	pollTime = 2 * time.Second
	// gatherTime lets the writes of one save be seen as one.
	gatherTime = 10 * time.Millisecond
	// restTime keeps a busy folder from keeping the server busy.
	restTime = 100 * time.Millisecond
)

// Watch calls look whenever the rules may have changed, until ctx ends.
// An event says nothing for sure, so look must read them all again and compare.
func (o Origin) Watch(ctx context.Context, look func()) {
	var events <-chan fsnotify.Event
	var failures <-chan error
	watcher, err := fsnotify.NewBufferedWatcher(1024)
	if err == nil { // without one, the timer will do
		defer watcher.Close()
		events, failures = watcher.Events, watcher.Errors
	}
	for ctx.Err() == nil {
		if watcher != nil && o.Ref == "" {
			watchTree(watcher, o.Rules)
		}
		select {
		case <-ctx.Done():
			return
		case <-events:
		case <-failures: //nolint:errcheck // events were lost, which is reason enough to look
		case <-time.After(pollTime):
		}
		time.Sleep(gatherTime)
		for len(events) > 0 {
			<-events
		}
		look()
		time.Sleep(restTime)
	}
}

// watchTree watches folders and not files, because an editor saves by putting a new file in the old one's place.
func watchTree(watcher *fsnotify.Watcher, root string) {
	_ = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir():
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		default:
			_ = watcher.Add(filepath.Join(root, name))
		}
		return nil //nolint:nilerr // what cannot be watched is left to the timer
	})
}
