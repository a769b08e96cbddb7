package blobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"dopusk/data/files"
	"dopusk/server/internal/stores"
)

// A folder is the path of one that all servers share.
type folder string

// partStart begins the name of a file that is being written.
const partStart = ".dopusk-part-"

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) put(ctx context.Context, name string, content io.ReaderAt, size int64) error {
	if !strings.HasPrefix(name, markerStart) { // with the disk not mounted, it would lie where no other server looks
		if markers, err := f.list(ctx, markerStart); len(markers) == 0 {
			return cmp.Or(err, fmt.Errorf("%s has no file %s*: is it mounted?", f, markerStart))
		}
	}
	part, err := os.CreateTemp(string(f), partStart)
	if err != nil {
		return err
	}
	defer os.Remove(part.Name())
	_, err = io.Copy(part, io.NewSectionReader(content, 0, size))
	parent := filepath.Dir(f.path(name))
	if err := cmp.Or(err, part.Sync(), part.Close(), os.MkdirAll(parent, 0o700)); err != nil {
		return err
	}
	if err := os.Rename(part.Name(), f.path(name)); err != nil {
		return err
	}
	if parent == f.path("") {
		return files.SyncFolders(parent)
	}
	return files.SyncFolders(parent, filepath.Dir(parent), string(f))
}

func (f folder) open(_ context.Context, name string) (stores.Blob, int64, error) {
	file, err := os.Open(f.path(name))
	if err != nil {
		return nil, 0, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, 0, errors.Join(err, file.Close())
	}
	return sharedFile{io.NewSectionReader(sharedDisk{file}, 0, info.Size()), file}, info.Size(), nil
}

type sharedFile struct {
	*io.SectionReader
	io.Closer
}

// A sharedDisk may be another machine's, so a read that fails says nothing of the content.
type sharedDisk struct{ file *os.File }

func (d sharedDisk) ReadAt(p []byte, offset int64) (int, error) {
	n, err := d.file.ReadAt(p, offset)
	if errors.Is(err, io.EOF) {
		return n, err
	}
	return n, unsure(err)
}

func (f folder) remove(_ context.Context, name string) error {
	if err := os.Remove(f.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (f folder) list(_ context.Context, start string) (names []string, err error) {
	entries, err := os.ReadDir(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s: make it, or mount it", f)
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), start) {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// sweep leaves to the next one whatever it cannot remove.
func (f folder) sweep() {
	names, _ := f.list(context.Background(), partStart)
	for _, name := range names {
		if info, err := os.Stat(f.path(name)); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
			_ = os.Remove(f.path(name))
		}
	}
}
