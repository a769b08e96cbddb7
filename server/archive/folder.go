package archive

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"dopusk/data/catalog"
	"dopusk/server/internal/audit"
)

// A stateFolder is the path of the folder that holds all that dopusk stores.
type stateFolder string

// Exists reports whether the folder has ever been opened as a state folder.
func Exists(state string) bool { return slices.ContainsFunc(databases, stateFolder(state).has) }

// has takes an empty file for none, as bbolt does.
func (f stateFolder) has(name string) bool {
	info, err := os.Stat(filepath.Join(string(f), name))
	return !errors.Is(err, fs.ErrNotExist) && (err != nil || info.IsDir() || info.Size() > 0)
}

// checkWhole keeps a lost catalog from passing for an empty one, under which a prune would remove every file.
// It looks in the reverse of the order in which a new state is made, since another process may be making this one.
func (f stateFolder) checkWhole(log *slog.Logger) error {
	isUsed := f.has(audit.FolderName + "/head")
	if Exists(string(f)) && !f.has(catalog.FileName) {
		return fmt.Errorf("%s is missing or empty, though the rest of a state is there: put it back, or restore a backup", filepath.Join(string(f), catalog.FileName))
	}
	for _, name := range databases {
		if isUsed && !f.has(name) { // each of these only lets people in, and can be filled anew
			log.Warn("a file of the state was missing, and starts empty: if that was not meant, restore a backup", "file", name)
		}
	}
	return nil
}

// create closes the folder to others only if it is new or empty: `--state .` must not lock people out of their own files.
func (f stateFolder) create() error {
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

func (f stateFolder) scratch() string { return filepath.Join(string(f), ".dopusk-scratch") }

// emptyScratch removes what a killed process left.
func (f stateFolder) emptyScratch() error {
	if err := os.RemoveAll(f.scratch()); err != nil {
		return err
	}
	return os.Mkdir(f.scratch(), 0o700)
}

// A scratchFile is a temporary file on the same disk as the state.
type scratchFile struct{ *os.File }

func (f stateFolder) newScratchFile() (scratchFile, error) {
	file, err := os.CreateTemp(f.scratch(), "")
	return scratchFile{file}, err
}

// discard ignores errors, because the next start empties the scratch folder.
func (f scratchFile) discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}
