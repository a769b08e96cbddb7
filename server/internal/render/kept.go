package render

import (
	"bufio"
	"compress/flate"
	"container/list"
	"context"
	"errors"
	"image"
	"io"
	"os"
	"sync"

	"dopusk/internal/disk"
)

const (
	maxKept = 512 << 20
	// Each page is an open file, so this bounds their number too.
	leastWeight = 512 << 10
)

// A pageKey names one drawing of a page.
type pageKey struct {
	source       string
	number, size int
}

type keptPage struct {
	key      pageKey
	size     image.Point
	channels int
	file     *os.File
	weight   int64
}

// A shelf keeps the unmarked pages that were last used. They are on disk, for one colour sheet may be more than the
// server has memory to spare, and in files with no name, so that none outlasts the process or is found by a path.
// A page that cannot be kept or read back is only drawn again.
type shelf struct {
	dir   string
	limit int64

	mu     sync.Mutex
	byKey  map[pageKey]*list.Element
	byUse  list.List // of *keptPage, the latest first
	weight int64
}

func (s *shelf) find(key pageKey) *keptPage {
	s.mu.Lock()
	defer s.mu.Unlock()
	element, found := s.byKey[key]
	if !found {
		return nil
	}
	s.byUse.MoveToFront(element)
	return element.Value.(*keptPage)
}

// get returns a copy for the caller to change, or nil.
func (s *shelf) get(key pageKey) *bitmap {
	kept := s.find(key)
	if kept == nil {
		return nil
	}
	page := newBitmap(kept.size, kept.channels)
	if _, err := io.ReadFull(flate.NewReader(io.NewSectionReader(kept.file, 0, kept.weight)), page.pix); err != nil {
		return nil
	}
	return page
}

func (s *shelf) put(ctx context.Context, key pageKey, page *bitmap) {
	if s.dir == "" || !disk.HasRoom(s.dir, uint64(len(page.pix))+2*disk.Spare) {
		return
	}
	file, err := disk.NamelessFile(s.dir)
	if err != nil {
		return
	}
	buffer := bufio.NewWriterSize(stoppingWriter{ctx, &disk.Steady{File: file}}, 64<<10)
	packer, _ := flate.NewWriter(buffer, flate.BestSpeed) // only a bad level fails
	_, err = packer.Write(page.pix)
	err = errors.Join(err, packer.Close(), buffer.Flush())
	size, seekErr := file.Seek(0, io.SeekCurrent)
	if err != nil || seekErr != nil {
		_ = file.Close()
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if old, found := s.byKey[key]; found {
		s.drop(old)
	}
	kept := &keptPage{key, page.size, page.channels, file, max(size, leastWeight)}
	s.byKey[key], s.weight = s.byUse.PushFront(kept), s.weight+kept.weight
	s.trim()
}

func (s *shelf) trim() {
	for s.weight > s.limit {
		s.drop(s.byUse.Back())
	}
}

func (s *shelf) drop(element *list.Element) {
	kept := s.byUse.Remove(element).(*keptPage)
	delete(s.byKey, kept.key)
	s.weight -= kept.weight
	_ = kept.file.Close() // nothing of it is wanted
}

// close keeps nothing from now on.
func (s *shelf) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.limit = 0
	s.trim()
}
