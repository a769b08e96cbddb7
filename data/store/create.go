package store

import (
	"os"
	"path/filepath"
	"strings"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/files"
)

func draftPrefix(path string) string { return ".dopusk-new-" + filepath.Base(path) }

// createWhole makes a missing file under another name first. bbolt would write its first pages in place,
// and a power cut among them would leave a file that is refused as damaged.
//
// It reports no error. The file is then made in place, which meets the same error, or works on a disk with no hard links.
func createWhole(path string) {
	if _, err := os.Lstat(path); err == nil {
		return
	}
	draft, err := os.CreateTemp(filepath.Dir(path), draftPrefix(path))
	if err != nil {
		return
	}
	defer os.Remove(draft.Name())
	if draft.Close() != nil {
		return
	}
	if empty, err := bolt.Open(draft.Name(), 0o600, nil); err == nil && empty.Close() == nil {
		_ = os.Link(draft.Name(), path) // a rename would replace a file that another process has made meanwhile
	}
}

// secureName makes a new file's name outlive a power cut, with the names of the folders above it, which may be as new.
// It also removes the drafts of a process that was killed.
func secureName(path string) error {
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return err
	}
	entries, _ := os.ReadDir(dir) // a draft that stays does no harm
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix(path)) {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
	if err := files.SyncFolders(dir); err != nil {
		return err
	}
	syncFoldersAbove(dir)
	return nil
}

// syncFoldersAbove stops at a folder that is closed to this user or read-only, since nothing was made in it.
func syncFoldersAbove(dir string) {
	for dir != filepath.Dir(dir) && files.SyncFolders(filepath.Dir(dir)) == nil {
		dir = filepath.Dir(dir)
	}
}
