package archive

import (
	"archive/tar"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/server/internal/audit"
)

// A backup is a tar file of a manifest, the state's databases and audit log, and each content at its path in the state folder.
const backupFormat, manifestName = 1, "dopusk-backup.json"

type manifest struct {
	Format  int               `json:"format"`
	Created time.Time         `json:"created"`
	SHA256  map[string]string `json:"sha256"` // by path; a content's name is its hash
}

// IsBackup reports whether a file starts as a backup does.
func IsBackup(file io.Reader) bool {
	header, err := tar.NewReader(file).Next()
	return err == nil && header.Name == manifestName
}

// Backup writes the whole state as it is at one moment, and holds nobody up. It needs no rules.
//
// A content that is missing or damaged makes it fail, so that a backup which exists can be restored.
func (a *Archive) Backup(ctx context.Context, to io.Writer, progress Progress) (Inventory, error) {
	dir, err := os.MkdirTemp(a.folder.scratch(), "backup")
	if err != nil {
		return Inventory{}, err
	}
	defer os.RemoveAll(dir)
	if err := a.copyState(dir); err != nil {
		return Inventory{}, err
	}
	inv, used, err := inventoryIn(ctx, dir)
	if err != nil {
		return inv, err
	}
	out := backupWriter{tar.NewWriter(to), a.options.Now().UTC().Truncate(time.Second)}
	if err := out.tree(dir); err != nil {
		return inv, err
	}
	var done int64
	for _, hash := range slices.Sorted(maps.Keys(used)) {
		progress.tell("copying", done, inv.Bytes)
		done += used[hash].size
		if err := errors.Join(ctx.Err(), out.start(files.PathOf(hash), used[hash].size)); err != nil {
			return inv, err
		}
		if err := a.files.Copy(out, hash, used[hash].size); err != nil {
			if errors.Is(err, files.ErrLost) {
				err = fmt.Errorf("%w\nupload the same content again, or delete the file; `dopusk verify` lists all such files", err)
			}
			return inv, fmt.Errorf("%s: %w", used[hash].file, err)
		}
	}
	return inv, out.Close()
}

func (a *Archive) copyState(dir string) error {
	if err := a.recordDeed("backup", Caller{}, nil); err != nil {
		return err
	}
	if err := errors.Join(a.catalog.CopyTo(dir), a.tokens.CopyTo(dir), a.accounts.passwords.CopyTo(dir), a.kept.CopyTo(dir), a.requests.CopyTo(dir)); err != nil {
		return err
	}
	log, err := a.audit.Extent() // last, so that it tells of every write that the copies have
	if err != nil {
		return err
	}
	return log.CopyTo(filepath.Join(dir, audit.FolderName))
}

func inventoryIn(ctx context.Context, dir string) (Inventory, map[string]use, error) {
	c, err := catalog.Open(dir, dir)
	if err != nil {
		return Inventory{}, nil, err
	}
	inv, used, err := inventory(ctx, c)
	return inv, used, errors.Join(err, c.Close())
}

type backupWriter struct {
	*tar.Writer
	now time.Time
}

func (w backupWriter) start(name string, size int64) error {
	return w.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o600, ModTime: w.now})
}

// tree writes the manifest of the files below dir, and then those.
func (w backupWriter) tree(dir string) error {
	m, sizes := manifest{backupFormat, w.now, map[string]string{}}, map[string]int64{}
	err := eachFileIn(dir, func(name string, content io.Reader) (err error) {
		m.SHA256[name], sizes[name], err = files.Hash(content)
		return err
	})
	if err != nil {
		return err
	}
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	if err := w.add(manifestName, int64(len(text)), bytes.NewReader(text)); err != nil {
		return err
	}
	return eachFileIn(dir, func(name string, content io.Reader) error { return w.add(name, sizes[name], content) })
}

func (w backupWriter) add(name string, size int64, content io.Reader) error {
	if err := w.start(name, size); err != nil {
		return err
	}
	_, err := io.Copy(w, content)
	return err
}

func eachFileIn(dir string, visit func(name string, content io.Reader) error) error {
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		file, err := os.Open(filepath.Join(dir, name))
		if err != nil {
			return err
		}
		defer file.Close()
		return visit(name, file)
	})
}
