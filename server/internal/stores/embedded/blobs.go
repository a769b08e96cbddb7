package embedded

import (
	"context"
	"io"
	"sync"

	"dopusk/data/files"
	"dopusk/server/internal/stores"
)

type blobs struct {
	files files.Store

	holds sync.RWMutex // whoever removes contents has it to write

	mu       sync.Mutex // guards the rest, and keeps a removal from passing an upload's Keep
	open     map[*upload]bool
	searches map[*search]bool
}

// A search for unused contents knows those of the uploads that it has overlapped.
type search struct{ spared map[string]bool }

func newBlobs(f Folder) *blobs {
	return &blobs{files: files.In(string(f), f.Scratch()), open: map[*upload]bool{}, searches: map[*search]bool{}}
}

type upload struct {
	staged *files.Staged
	blobs  *blobs
	isKept bool
}

func (b *blobs) Stage(_ context.Context, content io.Reader) (stores.Upload, error) {
	staged, err := b.files.Stage(content)
	if err != nil {
		return nil, err
	}
	u := &upload{staged: staged, blobs: b}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.open[u] = true
	for s := range b.searches {
		s.spared[staged.Hash] = true
	}
	return u, nil
}

func (u *upload) Hash() string { return u.staged.Hash }
func (u *upload) Size() int64  { return u.staged.Size }

func (u *upload) Keep(context.Context) (err error) {
	if !u.isKept {
		err = u.staged.Keep()
		u.isKept = err == nil
	}
	return err
}

func (u *upload) Close() {
	u.staged.Discard()
	u.blobs.mu.Lock()
	defer u.blobs.mu.Unlock()
	delete(u.blobs.open, u)
}

func (b *blobs) Open(_ context.Context, hash string, size int64) (stores.Blob, error) {
	file, err := b.files.Open(hash, size)
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (b *blobs) Copy(_ context.Context, to io.Writer, hash string, size int64) error {
	return b.files.Copy(to, hash, size)
}

func (b *blobs) Hold(context.Context) (release func(), err error) {
	b.holds.RLock()
	return b.holds.RUnlock, nil
}

func (b *blobs) Unused(ctx context.Context, findUsed func() (func(string) bool, error), remove bool) (unused int, err error) {
	if remove {
		b.holds.Lock()
		defer b.holds.Unlock()
	}
	s := b.startSearch()
	defer b.endSearch(s)
	isUsed, err := findUsed()
	if err != nil {
		return 0, err
	}
	hashes, err := b.files.Hashes()
	for i := 0; i < len(hashes) && err == nil; i++ {
		if isUsed(hashes[i]) {
			continue
		}
		b.mu.Lock()
		if err = ctx.Err(); err == nil && !s.spared[hashes[i]] {
			if unused++; remove {
				err = b.files.Remove(hashes[i])
			}
		}
		b.mu.Unlock()
	}
	return unused, err
}

func (b *blobs) startSearch() *search {
	s := &search{map[string]bool{}}
	b.mu.Lock()
	defer b.mu.Unlock()
	for u := range b.open {
		s.spared[u.Hash()] = true
	}
	b.searches[s] = true
	return s
}

func (b *blobs) endSearch(s *search) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.searches, s)
}
