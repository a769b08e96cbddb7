// Package wholefile writes a file so that nobody ever finds half of it.
package wholefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"dopusk/data/files"
)

// abandonedAfter is how long a part lies unwritten before it is taken for one that a killed process left.
const abandonedAfter = time.Hour

// Write leaves either the old file or the whole new one, which only its owner may read.
//
// Where the system can, the new one has no name until it is whole, so a killed process leaves nothing.
// Elsewhere it leaves a hidden part, which a later Write removes.
func Write(path string, write func(io.Writer) error) error {
	dir, prefix := filepath.Dir(path), "."+filepath.Base(path)+".part"
	removeAbandoned(dir, prefix)
	part := filepath.Join(dir, prefix+rand.Text())
	defer os.Remove(part)
	file, name := createNameless(dir)
	if file == nil {
		var err error
		if file, err = os.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600); err != nil {
			return fmt.Errorf("%s cannot be written: %w", path, errors.Unwrap(err))
		}
	}
	err := write(file)
	if err == nil {
		err = file.Sync()
	}
	if err == nil && name != nil {
		err = name(part) // a link cannot replace the old file, and a rename can
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(part, path)
	}
	if err != nil {
		return err
	}
	return files.SyncFolders(dir)
}

// removeAbandoned ignores errors: such a file only takes room.
func removeAbandoned(dir, prefix string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && isRandom(entry.Name()[len(prefix):]) && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

// isRandom is true of what this and earlier releases put at the end of a part's name.
func isRandom(text string) bool {
	return text != "" && strings.Trim(text, "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
}
