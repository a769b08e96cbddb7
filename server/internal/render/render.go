// Package render draws the pages of untrusted files as marked images, within limits.
package render

import (
	"cmp"
	"container/list"
	"context"
	"errors"
	"io"
	"runtime"
	"time"

	"dopusk/internal/cache"
)

// A page's size is its longer side in pixels.
const MinSize, DefaultSize, MaxSize = 400, 1600, 6400

const (
	maxJobs   = 4
	maxMemory = 1 << 30 // for one job to decode with
	maxPages  = 10_000

	// Together these stay under the minute that the server gives an answer.
	maxWait, maxWork = 20 * time.Second, 30 * time.Second
)

// A File is a content to draw.
type File = *io.SectionReader

// A Source is a file with a name that no other content ever has. Its drawn pages are kept under that.
type Source struct {
	File
	Name string
}

// A View says which page is wanted, and how.
type View struct {
	Number   int // from 1
	Size     int // from [MinSize] to [MaxSize]
	Quarters int // of a turn clockwise, from 0 to 3
}

// A document is an open file of a known format.
type document interface {
	pages() int
	page(index int) (page, error) // from 0
	close()
}

type page interface {
	// fullSize is the size at which to draw. The one asked for, and those that are likely next, are scaled from that.
	fullSize(asked int) int
	// draw returns a bitmap that is good until the document is closed.
	draw(ctx context.Context, size int) (*bitmap, error)
}

// A Renderer holds nothing until it first draws. It is safe for concurrent use.
type Renderer struct {
	drawing, marking *queue // apart, so that a kept page does not wait for a slow file
	work             time.Duration
	shelf            *shelf
	counts           cache.Cache[string, int]
	slow             cache.Cache[pageKey, bool] // the full drawings that ran out of time
	codeFolder       string
	claims           claims
}

const maxNotes = 256 << 10 // bytes

// New returns a renderer that leaves a core for other work, if there are two. It keeps drawn pages in the scratch folder,
// and PDFium's machine code in the other. Either may be empty, and then that is not kept.
func New(scratch, codeFolder string) *Renderer {
	return &Renderer{
		drawing: newQueue(spareCores()), marking: newQueue(spareCores()), work: maxWork, codeFolder: codeFolder,
		shelf:  &shelf{dir: scratch, limit: maxKept, byKey: map[pageKey]*list.Element{}},
		counts: cache.New(maxNotes, func(name string, _ int) int { return len(name) + 64 }),
		slow:   cache.New(maxNotes, func(key pageKey, _ bool) int { return len(key.source) + 64 }),
	}
}

func spareCores() int { return min(max(runtime.GOMAXPROCS(0)-1, 1), maxJobs) }

// Close lets go of the kept pages.
func (r *Renderer) Close() { r.shelf.close() }

// PreparePDF does what the first PDF would otherwise wait for. It may take seconds, and cannot be stopped.
func (r *Renderer) PreparePDF() error { return compilePDFium(r.codeFolder) }

// Count returns the number of pages, which is at least 1.
func (r *Renderer) Count(ctx context.Context, source Source) (count int, err error) {
	if count, known := r.counts.GetIfPresent(source.Name); known {
		return count, nil
	}
	err = r.with(ctx, source, 0, func(_ context.Context, d document) (err error) {
		if count = d.pages(); count == 1 { // if it cannot be shown, then nothing can
			_, err = d.page(0)
		}
		if err == nil {
			r.counts.Set(source.Name, count)
		}
		return err
	})
	return count, err
}

// Page returns a PNG. It is the only way by which a page leaves this package, and it always marks it.
func (r *Renderer) Page(ctx context.Context, source Source, view View, mark Mark) (png []byte, err error) {
	finish := func(ctx context.Context, page *bitmap) (err error) {
		page = widen(turns[view.Quarters].apply(page))
		mark.stamp(page)
		png, err = encode(ctx, page)
		return err
	}
	key := pageKey{source.Name, view.Number, view.Size}
	if done, err := r.withKept(ctx, key, finish); done {
		return png, err
	}
	err = r.with(ctx, source, view.Number, func(ctx context.Context, d document) error {
		page, err := r.unmarked(ctx, d, key)
		if err != nil {
			return err
		}
		return finish(ctx, page)
	})
	return png, err
}

// withKept does a job with a kept page, if there is one.
func (r *Renderer) withKept(ctx context.Context, key pageKey, job func(context.Context, *bitmap) error) (done bool, err error) {
	if r.shelf.find(key) == nil {
		return false, nil
	}
	if err := r.marking.enter(ctx); err != nil {
		return true, err
	}
	defer r.marking.leave()
	page := r.shelf.get(key)
	if page == nil {
		return false, nil
	}
	return true, job(ctx, page)
}

// unmarked scales a page from its full drawing even if neither is kept, so that it looks the same whoever came before.
func (r *Renderer) unmarked(ctx context.Context, d document, key pageKey) (*bitmap, error) {
	if kept := r.shelf.get(key); kept != nil { // it was drawn while this job waited
		return kept, nil
	}
	if key.number < 1 || key.number > d.pages() {
		return nil, ErrNoPage
	}
	p, err := d.page(key.number - 1)
	if err != nil {
		return nil, err
	}
	fullKey := pageKey{key.source, key.number, p.fullSize(key.size)}
	full := r.shelf.get(fullKey)
	if full == nil {
		if slow, _ := r.slow.GetIfPresent(fullKey); slow { // a smaller one may yet be in time
			fullKey = key
		}
		if full, err = p.draw(ctx, fullKey.size); err != nil {
			if errors.Is(context.Cause(ctx), ErrTooSlow) {
				r.slow.Set(fullKey, true)
			}
			return nil, err
		}
		r.shelf.put(context.WithoutCancel(ctx), fullKey, full) // a reader who has gone may only have zoomed
	}
	scaled, err := full.scaled(ctx, key.size)
	if err == nil && scaled != full {
		r.shelf.put(ctx, key, scaled)
	}
	return scaled, err
}

// with does a job on a page in its turn. It returns only when the work has stopped, so none goes on uncounted.
func (r *Renderer) with(ctx context.Context, source Source, number int, job func(context.Context, document) error) error {
	f, err := formatOf(source.File)
	if err != nil {
		return err
	}
	waiting, stopWaiting := context.WithTimeoutCause(ctx, maxWait, ErrBusy)
	defer stopWaiting()
	if err := r.drawing.enter(waiting); err != nil {
		return err
	}
	defer r.drawing.leave()
	release, err := r.claims.take(waiting, pageKey{source: source.Name, number: number})
	if err != nil {
		return err
	}
	defer release()
	if f.isPDF { // before the clock starts, for it is no fault of this file
		if err := r.PreparePDF(); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, r.work, ErrTooSlow)
	defer cancel()
	file := &watchedFile{File: source.File}
	if err = file.run(ctx, f, job); err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return cmp.Or(file.failure(), faultOf(err))
}
