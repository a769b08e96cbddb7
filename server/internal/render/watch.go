package render

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync/atomic"
)

// A watchedFile remembers a read that failed. A decoder would take that for damage, or draw the page without the part.
type watchedFile struct {
	File
	failed atomic.Pointer[error]
}

func (w *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.failure(); err != nil { // or each further read would wait out a silent store
		return 0, err
	}
	n, err := w.File.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failed.Store(&err)
	}
	return n, err
}

func (w *watchedFile) failure() error {
	if err := w.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// run gives the job nothing that was made from a failed read, so that no such page or count is kept.
func (w *watchedFile) run(ctx context.Context, f format, job func(context.Context, document) error) error {
	return f.run(ctx, io.NewSectionReader(w, 0, w.Size()), func(ctx context.Context, d document) error {
		if err := w.failure(); err != nil {
			return err
		}
		return job(ctx, watchedDocument{d, w})
	})
}

type watchedDocument struct {
	document
	file *watchedFile
}

func (d watchedDocument) page(index int) (page, error) {
	p, err := d.document.page(index)
	return watchedPage{p, d.file}, cmp.Or(d.file.failure(), err)
}

type watchedPage struct {
	page
	file *watchedFile
}

func (p watchedPage) draw(ctx context.Context, size int) (*bitmap, error) {
	drawn, err := p.page.draw(ctx, size)
	return drawn, cmp.Or(p.file.failure(), err)
}
