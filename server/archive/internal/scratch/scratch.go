// Package scratch makes temporary files on the same disk as the state.
package scratch

import (
	"io"
	"os"

	"dopusk/internal/disk"
)

// A File is a temporary file.
type File struct{ *os.File }

// New makes a file in the folder.
func New(dir string) (File, error) {
	file, err := os.CreateTemp(dir, "")
	return File{file}, err
}

// Discard ignores errors, because the next start empties the scratch folder.
func (f File) Discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

// Buffer passes on what write wrote only once it has succeeded, so that the reader gets all or nothing.
func Buffer(dir string, out io.Writer, write func(io.Writer) error) error {
	file, err := New(dir)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := write(&disk.Steady{File: file.File}); err != nil {
		return err
	}
	if _, err = file.Seek(0, io.SeekStart); err == nil {
		_, err = io.Copy(out, file)
	}
	return err
}
