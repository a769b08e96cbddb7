package reading

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/render"
)

// The kinds of refusal to show a file. Their sentences are fixed: each is a [render.Fault].
var (
	ErrOnlyCopy   error = render.ErrFormat
	ErrBusy       error = render.ErrBusy
	ErrUnviewable error = message.New("viewer.Unviewable") // damaged, encrypted, too large or too slow
)

// PageCount needs the action view.
func (s *Service) PageCount(ctx context.Context, caller core.Caller, file FileRef) (int, error) {
	return viewing(ctx, s, caller, file, nil, func(content render.File, _ render.Mark) (int, error) {
		return s.Renderer.Count(ctx, content)
	})
}

// Page draws a page, counted from 1, as a PNG that is marked with the reader's login and the time.
// It needs the action view. The size is the longer side in pixels; 0 is the default.
func (s *Service) Page(ctx context.Context, caller core.Caller, file FileRef, page, size int) (png []byte, err error) {
	if size = cmp.Or(size, render.DefaultSize); size < render.MinSize || size > render.MaxSize {
		return nil, refusal.New(refusal.ErrInvalid, "input.BadSize", render.MinSize, render.MaxSize)
	}
	details := []string{"page", strconv.Itoa(page), "size", strconv.Itoa(size)}
	return viewing(ctx, s, caller, file, details, func(content render.File, mark render.Mark) ([]byte, error) {
		return s.Renderer.Page(ctx, content, page, size, mark)
	})
}

// viewing checks and records a look at a file before any of it is read.
func viewing[T any](ctx context.Context, s *Service, caller core.Caller, file FileRef, details []string, look func(render.File, render.Mark) (T, error)) (T, error) {
	return core.Read(ctx, s.Core, "view", caller, file.Subject, func(r *core.Reader) (result T, err error) {
		core.Detail(r.Record, details...)
		stored, err := versionFor(r, file, access.View)
		if err != nil {
			return result, err
		}
		if err := s.CommitRecord(r.Record); err != nil {
			return result, err
		}
		content, err := s.Blobs.Open(ctx, stored.SHA256, stored.Size)
		if err != nil {
			return result, err
		}
		defer content.Close()
		mark := render.Mark{Login: r.User, Time: r.Record.Timestamp.In(r.Model.Location)} // so the mark leads to its record
		result, err = look(io.NewSectionReader(content, 0, stored.Size), mark)
		return result, refusalToShow(err)
	})
}

func refusalToShow(err error) error {
	fault, ok := errors.AsType[render.Fault](err)
	switch {
	case !ok, fault == render.ErrFormat, fault == render.ErrBusy:
		return err
	case fault == render.ErrNoPage:
		return refusal.From(refusal.ErrNotFound, fault)
	}
	return refusal.From(ErrUnviewable, fault)
}
