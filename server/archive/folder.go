package archive

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"dopusk/data/catalog"
)

// A stateFolder is the path of the folder that holds all that dopusk stores.
type stateFolder string

// Exists reports whether the folder has ever been opened as a state folder.
func Exists(state string) bool {
	_, err := os.Stat(filepath.Join(state, catalog.FileName))
	return !errors.Is(err, fs.ErrNotExist)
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
