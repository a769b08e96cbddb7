package embedded

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/data/requests"
	"dopusk/server/internal/audit"
)

// Databases are in the order in which a restore puts them in place. The catalog is last because its
// lock is what keeps other processes out.
var Databases = []string{reviewsFile, requests.FileName, bundles.KeptFileName, suspensionsFile, tokensFile, passwordsFile, SessionsFile, catalog.FileName}

// A Folder is the path of a state folder.
type Folder string

// Exists reports whether the folder has ever been opened as a state folder.
func (f Folder) Exists() bool { return slices.ContainsFunc(Databases, f.has) }

// Scratch is the folder for temporary files, which is on the same disk.
func (f Folder) Scratch() string { return f.path(".dopusk-scratch") }

// Code is the folder for PDFium's machine code, which is made again if it is lost.
func (f Folder) Code() string { return f.path(".dopusk-code") }

// HasFiles reports whether a file may ever have been uploaded.
func (f Folder) HasFiles() bool {
	entries, _ := os.ReadDir(f.path(files.FolderName)) // there are few: the files lie in folders below it
	return len(entries) > 0
}

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

// has takes an empty file for none, as bbolt does.
func (f Folder) has(name string) bool {
	info, err := os.Stat(f.path(name))
	return !errors.Is(err, fs.ErrNotExist) && (err != nil || info.IsDir() || info.Size() > 0)
}

// checkWhole keeps a lost catalog from passing for an empty one, under which a prune would remove every file.
// It looks in the reverse of the order in which a new state is made, since another process may be making this one.
func (f Folder) checkWhole(log *slog.Logger) error {
	isUsed := f.has(audit.FolderName + "/head")
	if f.Exists() && !f.has(catalog.FileName) {
		return fmt.Errorf("%s is missing or empty, though the rest of a state is there: put it back, or restore a backup", f.path(catalog.FileName))
	}
	for _, name := range Databases {
		isNew := name == reviewsFile && !f.has(suspensionsFile)          // a state from before either
		if isUsed && !f.has(name) && name != suspensionsFile && !isNew { // each of these only lets people in, and can be filled anew
			log.Warn("a file of the state was missing, and starts empty: if that was not meant, restore a backup", "file", name)
		}
	}
	return nil
}

// create closes the folder to others only if it is new or empty: `--state .` must not lock people out of their own files.
func (f Folder) create() error {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return fmt.Errorf("the state folder cannot be made: %w", err)
	}
	entries, err := os.ReadDir(string(f))
	if err != nil {
		return fmt.Errorf("the state folder cannot be read: %w", err)
	}
	if len(entries) == 0 {
		_ = os.Chmod(string(f), 0o700) // a mounted volume may refuse, and each file is private anyway
	}
	return nil
}

// EmptyScratch removes what a killed process left. Only whoever has the folder open may call it.
func (f Folder) EmptyScratch() error {
	if err := os.RemoveAll(f.Scratch()); err != nil {
		return err
	}
	return os.Mkdir(f.Scratch(), 0o700)
}
