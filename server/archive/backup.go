package archive

import (
	"archive/tar"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"dopusk/data/catalog"
	"dopusk/data/files"
)

// A backup is a tar file of a manifest, the state's databases, and each content at its path in the state folder.
const backupFormat, manifestName = 1, "dopusk-backup.json"

type manifest struct {
	Format  int               `json:"format"`
	Created time.Time         `json:"created"`
	SHA256  map[string]string `json:"sha256"` // of each database; a content's name is its hash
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
	if err := a.copyDatabases(dir); err != nil {
		return Inventory{}, err
	}
	inv, used, err := inventoryIn(ctx, dir)
	if err != nil {
		return inv, err
	}
	out := backupWriter{tar.NewWriter(to), a.options.Now().UTC().Truncate(time.Second)}
	if err := out.databases(dir); err != nil {
		return inv, err
	}
	var done int64
	for _, hash := range slices.Sorted(maps.Keys(used)) {
		progress.tell("copying", done, inv.Bytes)
		done += used[hash].size
		if err := errors.Join(ctx.Err(), out.start(path.Join(files.FolderName, hash[:2], hash), used[hash].size)); err != nil {
			return inv, err
		}
		if err := a.files.Copy(out, hash, used[hash].size); err != nil {
			return inv, fmt.Errorf("%s: %w", used[hash].file, err)
		}
	}
	return inv, out.Close()
}

func (a *Archive) copyDatabases(dir string) error {
	return errors.Join(a.catalog.CopyTo(dir), a.tokens.CopyTo(dir), a.kept.CopyTo(dir))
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

func (w backupWriter) databases(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	m, opened := manifest{backupFormat, w.now, map[string]string{}}, map[string]*io.SectionReader{}
	for _, entry := range entries {
		file, err := os.Open(filepath.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
		defer file.Close()
		hash, size, err := files.Hash(file)
		if err != nil {
			return err
		}
		m.SHA256[entry.Name()], opened[entry.Name()] = hash, io.NewSectionReader(file, 0, size)
	}
	text, err := json.Marshal(m)
	if err == nil {
		err = w.start(manifestName, int64(len(text)))
	}
	if err == nil {
		_, err = w.Write(text)
	}
	for _, entry := range entries {
		if err == nil {
			err = w.start(entry.Name(), opened[entry.Name()].Size())
		}
		if err == nil {
			_, err = io.Copy(w, opened[entry.Name()])
		}
	}
	return err
}
