package maintenance

import (
	"archive/tar"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores/embedded"
)

// Restore fills a state folder that has no data from a backup. It checks the whole backup first.
func Restore(ctx context.Context, state string, backup io.Reader) (inv Inventory, err error) {
	if err := checkNothingElseIn(state); err != nil {
		return inv, err
	}
	folder := embedded.Folder(state)
	opened, err := folder.Open(slog.Default())
	if err != nil {
		return inv, fmt.Errorf("%w\nrestore needs a state folder that is empty and not in use: name a new one with --state", err)
	}
	c, dir := &core.Core{State: opened, Now: time.Now}, folder.Scratch()
	defer func() { err = errors.Join(err, c.Close()) }()
	if there, err := takeStock(ctx, catalog.New(c.Cards, dir)); err != nil || there.Cards > 0 || len(c.Tokens.Values()) > 0 || len(c.Passwords.Values()) > 0 || len(c.Suspensions.Values()) > 0 {
		return there.Inventory, errors.Join(err, hasData(state))
	}

	defer folder.EmptyScratch()
	used, err := unpack(ctx, tar.NewReader(backup), dir)
	if inv = used.Inventory; err != nil {
		return inv, fmt.Errorf("nothing was restored: %w", err)
	}
	for _, name := range append([]string{files.FolderName, audit.FolderName}, embedded.Databases...) {
		if err := os.Rename(filepath.Join(dir, name), filepath.Join(state, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return inv, err
		}
		if err := files.SyncFolders(state); err != nil { // so that a power cut cannot leave the cards without the rest
			return inv, err
		}
	}
	return inv, c.RecordEvent("restore", core.Caller{}, nil)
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
		if name := entry.Name(); !slices.Contains(embedded.Databases, name) && name != "lost+found" && !strings.HasPrefix(name, ".dopusk-") {
			return hasData(state)
		}
	}
	return nil
}

// maxManifestBytes has room for an audit log of a hundred terabytes.
const maxManifestBytes = 256 << 20

func unpack(ctx context.Context, backup *tar.Reader, dir string) (used stock, err error) {
	var m manifest
	if header, err := backup.Next(); err != nil || header.Name != manifestName || json.NewDecoder(io.LimitReader(backup, maxManifestBytes)).Decode(&m) != nil {
		return used, errors.New("this is not a backup of dopusk")
	}
	if m.Format < 1 || m.Format > backupFormat {
		return used, fmt.Errorf("the backup has format %d, and this dopusk reads format %d: use the newer dopusk that wrote it", m.Format, backupFormat)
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
			return used, errors.New("the backup is cut short or damaged")
		} else if err != nil {
			return used, err
		}
		if _, isListed := m.SHA256[header.Name]; isListed {
			found[header.Name] = true
		}
	}
	for _, name := range append(slices.Sorted(maps.Keys(m.SHA256)), catalog.FileName) {
		if !found[name] {
			return used, fmt.Errorf("the backup is cut short: it lacks %s", name)
		}
	}
	return checkContents(ctx, dir, store)
}

// checkContents also brings the catalog of an older backup to today's format.
func checkContents(ctx context.Context, dir string, store files.Store) (used stock, err error) {
	c, err := catalog.Open(dir, dir)
	if err != nil {
		return used, err
	}
	defer func() { err = errors.Join(err, c.Close()) }()
	if used, err = takeStock(ctx, c); err != nil {
		return used, err
	}
	for _, hash := range used.inOrder() {
		file, err := store.Open(hash.String(), used.sizes[hash])
		if err != nil {
			blamed, err := blame(ctx, c, map[digest]error{hash: errors.New("its content is not there")})
			return used, fmt.Errorf("the backup is cut short: it lacks %w", errors.Join(append(blamed, err)...))
		}
		_ = file.Close() // it was not even read
	}
	return used, nil
}

// unpackOne makes no path from a name in the backup: it takes only those that it knows.
func unpackOne(content io.Reader, name string, m manifest, store files.Store, dir string) error {
	folder, want := path.Split(name)
	isListed := slices.Contains(embedded.Databases, name) || folder == audit.FolderName+"/" && audit.IsFileName(want)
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
