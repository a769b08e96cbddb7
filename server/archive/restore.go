package archive

import (
	"archive/tar"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/data/requests"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/auth"
)

// databases are in the order in which a restore puts them in place. The catalog is last because its
// lock is what keeps other processes out.
var databases = []string{requests.FileName, bundles.KeptFileName, auth.FileName, auth.PasswordsFileName, auth.SessionsFileName, catalog.FileName}

// Restore fills a state folder that has no data from a backup. It checks the whole backup first.
func Restore(ctx context.Context, state string, backup io.Reader) (inv Inventory, err error) {
	if err := checkNothingElseIn(state); err != nil {
		return inv, err
	}
	a, err := Open(Options{State: state})
	if err != nil {
		return inv, fmt.Errorf("%w\nrestore needs a state folder that is empty and not in use: name a new one with --state", err)
	}
	defer func() { err = errors.Join(err, a.Close()) }()
	if inv, _, err = inventory(ctx, a.catalog); err != nil || inv.Cards > 0 || len(a.Tokens()) > 0 || len(a.accounts.passwords.Users()) > 0 {
		return inv, errors.Join(err, hasData(state))
	}

	dir := a.folder.scratch()
	defer a.folder.emptyScratch()
	if inv, err = unpack(ctx, tar.NewReader(backup), dir); err != nil {
		return inv, fmt.Errorf("nothing was restored: %w", err)
	}
	for _, name := range append([]string{files.FolderName, audit.FolderName}, databases...) {
		if err := os.Rename(filepath.Join(dir, name), filepath.Join(state, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return inv, err
		}
	}
	return inv, errors.Join(files.SyncFolders(state), a.recordDeed("restore", Caller{}, nil))
}

func hasData(state string) error {
	return fmt.Errorf("%s has data, and restore never writes over any: name a new folder with --state", state)
}

// checkNothingElseIn passes the databases, which any command makes, and which may be empty.
func checkNothingElseIn(state string) error {
	entries, err := os.ReadDir(state)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); !slices.Contains(databases, name) && name != "lost+found" && !strings.HasPrefix(name, ".dopusk-") {
			return hasData(state)
		}
	}
	return nil
}

func unpack(ctx context.Context, backup *tar.Reader, dir string) (inv Inventory, err error) {
	var m manifest
	if header, err := backup.Next(); err != nil || header.Name != manifestName || json.NewDecoder(io.LimitReader(backup, 1<<20)).Decode(&m) != nil {
		return inv, errors.New("this is not a backup of dopusk")
	}
	if m.Format != backupFormat {
		return inv, fmt.Errorf("the backup has format %d, and this dopusk reads format %d: use the newer dopusk that wrote it", m.Format, backupFormat)
	}
	store, found := files.In(dir, dir), map[string]bool{}
	for {
		header, err := backup.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err == nil {
			err = errors.Join(ctx.Err(), unpackOne(backup, header.Name, m, store, dir))
		}
		if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, tar.ErrHeader) {
			return inv, errors.New("the backup is cut short or damaged")
		} else if err != nil {
			return inv, err
		}
		found[header.Name] = true
	}
	for _, name := range append(slices.Sorted(maps.Keys(m.SHA256)), catalog.FileName) {
		if !found[name] {
			return inv, fmt.Errorf("the backup is cut short: it lacks %s", name)
		}
	}
	inv, used, err := inventoryIn(ctx, dir)
	for hash, use := range used {
		if !found[files.PathOf(hash)] {
			return inv, fmt.Errorf("the backup is cut short: it lacks %s", use.file)
		}
	}
	return inv, err
}

// unpackOne makes no path from a name in the backup: it takes only those that it knows.
func unpackOne(content io.Reader, name string, m manifest, store files.Store, dir string) error {
	folder, want := path.Split(name)
	isListed := slices.Contains(databases, name) || folder == audit.FolderName+"/" && audit.IsFileName(want)
	if isListed {
		want = m.SHA256[name]
	} else if !files.IsHash(want) {
		return fmt.Errorf("the backup holds %q, which this dopusk does not know", name)
	}
	staged, err := store.Stage(content)
	if err != nil {
		return err
	}
	defer staged.Discard()
	switch {
	case staged.Hash != want:
		return fmt.Errorf("the backup is damaged: %s does not have its hash", name)
	case isListed:
		target := filepath.Join(dir, name)
		return cmp.Or(os.MkdirAll(filepath.Dir(target), 0o700), staged.MoveTo(target), files.SyncFolders(filepath.Dir(target)))
	}
	return staged.Keep()
}
