// Package render draws the pages of untrusted files as marked images, within limits.
package render

import (
	"context"
	"errors"
	"image"
	"io"
	"runtime"
	"time"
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

// A document is an open file of a known format.
type document interface {
	pages() int
	// draw returns an opaque image that starts at the origin, and is good until close. The index is from 0.
	draw(ctx context.Context, index, size int) (*image.RGBA, error)
	close()
}

// A Renderer holds nothing until it first draws. It is safe for concurrent use.
type Renderer struct {
	queue *queue
	work  time.Duration
}

// New returns a renderer that leaves a core for other work, if there are two.
func New() *Renderer { return &Renderer{newQueue(spareCores()), maxWork} }

func spareCores() int { return min(max(runtime.GOMAXPROCS(0)-1, 1), maxJobs) }

// Count returns the number of pages, which is at least 1.
func (r *Renderer) Count(ctx context.Context, file File) (count int, err error) {
	err = r.with(ctx, file, func(_ context.Context, d document) error {
		count = d.pages()
		return nil
	})
	return count, err
}

// Page returns a PNG. Pages are numbered from 1, and the size must be from [MinSize] to [MaxSize].
func (r *Renderer) Page(ctx context.Context, file File, number, size int, mark Mark) (png []byte, err error) {
	err = r.with(ctx, file, func(ctx context.Context, d document) error {
		if number < 1 || number > d.pages() {
			return ErrNoPage
		}
		page, err := d.draw(ctx, number-1, size)
		if err != nil {
			return err
		}
		page = widen(page)
		mark.stamp(page)
		png, err = encode(ctx, page)
		return err
	})
	return png, err
}

// with does a job in its turn. It returns only when the work has stopped, so none goes on uncounted.
func (r *Renderer) with(ctx context.Context, file File, job func(context.Context, document) error) error {
	f, err := formatOf(file)
	if err != nil {
		return err
	}
	if err := r.queue.enter(ctx); err != nil {
		return err
	}
	defer r.queue.leave()
	if f.prepare != nil { // before the clock starts, for it is no fault of this file
		if err := f.prepare(); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, r.work, ErrTooSlow)
	defer cancel()
	if err = f.run(ctx, file, job); err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if fault, ok := errors.AsType[Fault](err); ok {
		return fault
	}
	return ErrDamaged // a decoder's own words may quote the file
}
