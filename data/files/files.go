// Package files keeps documents' bytes by their SHA-256. It knows no names, so none can become a path.
package files

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// FolderName is the store's name in the state folder.
const FolderName = "files"

// A Store is a folder of contents, none of which ever changes.
type Store struct{ state, scratch string }

// In returns the store of a state folder. The scratch folder must be on the same disk.
func In(state, scratch string) Store { return Store{state, scratch} }

// IsHash reports whether the text is a SHA-256 as this package spells one.
func IsHash(text string) bool {
	return len(text) == 2*sha256.Size && strings.Trim(text, "0123456789abcdef") == ""
}

// Hash reads to the end.
func Hash(content io.Reader) (hash string, size int64, err error) {
	h := sha256.New()
	size, err = io.Copy(h, content)
	return hex.EncodeToString(h.Sum(nil)), size, err
}

// PathOf is where a content lies in the state folder, with slashes.
func PathOf(hash string) string { return FolderName + "/" + hash[:2] + "/" + hash }

func (s Store) path(hash string) string { return filepath.Join(s.state, PathOf(hash)) }

// A Staged content is on disk, but not yet in the store.
type Staged struct {
	Hash string
	Size int64

	store Store
	temp  string
}

// Stage does the slow part of storing a content, which needs no lock.
func (s Store) Stage(content io.Reader) (*Staged, error) {
	temp, err := os.CreateTemp(s.scratch, "file")
	if err != nil {
		return nil, err
	}
	staged := &Staged{store: s, temp: temp.Name()}
	if staged.Hash, staged.Size, err = Hash(io.TeeReader(content, temp)); err == nil {
		err = temp.Sync()
	}
	if err = errors.Join(err, temp.Close()); err != nil {
		staged.Discard()
		return nil, err
	}
	return staged, nil
}

// Keep puts the content in the store for good. It replaces an equal one, which mends that if it is damaged.
func (s *Staged) Keep() error {
	path := s.store.path(s.Hash)
	folder := filepath.Dir(path)
	// The folder's name is synced before it gets a content. So only an empty one can be unsafe: a killed process
	// may have left it, or another upload may be making it.
	if !hasEntries(folder) {
		if err := os.MkdirAll(folder, 0o700); err != nil {
			return err
		}
		if err := SyncFolders(filepath.Dir(folder), s.store.state); err != nil {
			return err
		}
	}
	if err := s.MoveTo(path); err != nil {
		return err
	}
	return SyncFolders(folder)
}

func hasEntries(path string) bool {
	folder, err := os.Open(path)
	if err != nil {
		return false
	}
	defer folder.Close()
	names, _ := folder.Readdirnames(1) // an error gives none
	return len(names) > 0
}

// MoveTo gives the content a name outside the store.
func (s *Staged) MoveTo(path string) error {
	err := os.Rename(s.temp, path)
	if err == nil {
		s.temp = ""
	}
	return err
}

// Discard does nothing once the content is kept or moved. What it fails to remove goes when the scratch folder is emptied.
func (s *Staged) Discard() {
	if s.temp != "" {
		_ = os.Remove(s.temp)
	}
}

// SyncFolders makes new names in the folders outlive a power cut.
func SyncFolders(paths ...string) error {
	if runtime.GOOS == "windows" { // it refuses to flush a folder that is open for reading, and NTFS journals names itself
		return nil
	}
	for _, path := range paths {
		folder, err := os.Open(path)
		if err != nil {
			return err
		}
		if err := errors.Join(folder.Sync(), folder.Close()); err != nil {
			return err
		}
	}
	return nil
}

// ErrLost marks a content that is missing or damaged.
var ErrLost = errors.New("the content is lost")

type lost struct{ sign string }

func (l lost) Error() string { return l.sign }
func (lost) Unwrap() error   { return ErrLost }

// Open refuses a content that has been cut short.
func (s Store) Open(hash string, size int64) (*os.File, error) {
	file, err := os.Open(s.path(hash))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, lost{s.path(hash) + " is missing"}
	} else if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && info.Size() != size {
		err = lost{fmt.Sprintf("%s is damaged: it has %d bytes, and should have %d", file.Name(), info.Size(), size)}
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// Copy writes a content out, and fails at its end if it no longer has its hash.
func (s Store) Copy(to io.Writer, hash string, size int64) error {
	file, err := s.Open(hash, size)
	if err != nil {
		return err
	}
	defer file.Close()
	found, _, err := Hash(io.TeeReader(file, to))
	if err == nil && found != hash {
		return lost{file.Name() + " is damaged: its content does not have its hash"}
	}
	return err
}

// Hashes lists the contents.
func (s Store) Hashes() ([]string, error) {
	paths, err := fs.Glob(os.DirFS(s.state), FolderName+"/??/*")
	var hashes []string
	for _, path := range paths {
		if IsHash(filepath.Base(path)) {
			hashes = append(hashes, filepath.Base(path))
		}
	}
	return hashes, err
}

// Remove deletes a content.
func (s Store) Remove(hash string) error { return os.Remove(s.path(hash)) }
