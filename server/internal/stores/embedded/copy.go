package embedded

import (
	"errors"
	"log/slog"
	"os"

	"dopusk/server/internal/stores"
)

// A Copy is a state whose databases have no names on disk, so that a killed process leaves nothing of them.
type Copy struct {
	State *stores.State
	Files map[string]*os.File // by name; whole once the state is closed

	dir string
}

// NewCopy makes an empty state inside the folder.
func NewCopy(scratch string) (*Copy, error) {
	dir, err := os.MkdirTemp(scratch, "copy")
	if err != nil {
		return nil, err
	}
	c := &Copy{Files: map[string]*os.File{}, dir: dir}
	c.State, err = Folder(dir).Open(slog.New(slog.DiscardHandler))
	for i := 0; i < len(Databases) && err == nil; i++ {
		c.Files[Databases[i]], err = os.Open(Folder(dir).path(Databases[i]))
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	_ = os.RemoveAll(dir) // Windows refuses while they are open, and Close tries again
	return c, nil
}

// Close frees the copy's room.
func (c *Copy) Close() error {
	if c.State != nil {
		_ = c.State.Close() // it may be closed already, and nothing of it is kept
	}
	for _, file := range c.Files {
		_ = file.Close() // it was only read
	}
	return os.RemoveAll(c.dir)
}
