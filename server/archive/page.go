package archive

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/internal/render"
)

// The kinds of refusal to show a file. Their sentences are fixed: each is a [render.Fault].
var (
	ErrOnlyCopy   error = render.ErrFormat
	ErrBusy       error = render.ErrBusy
	ErrUnviewable       = errors.New("the file cannot be shown") // damaged, encrypted, too large or too slow
)

// A FileRef names one version of a card's file, and who wants it.
type FileRef struct {
	Subject
	Designation, Name string
	Version           int // 0 is the latest
}

// PageCount needs the action view.
func (a *Archive) PageCount(ctx context.Context, caller Caller, file FileRef) (int, error) {
	return viewing(ctx, a, caller, file, nil, func(content render.File, _ render.Mark) (int, error) {
		return a.renderer.Count(ctx, content)
	})
}

// Page draws a page, counted from 1, as a PNG that is marked with the reader's login and the time.
// It needs the action view. The size is the longer side in pixels; 0 is the default.
func (a *Archive) Page(ctx context.Context, caller Caller, file FileRef, page, size int) (png []byte, err error) {
	if size = cmp.Or(size, render.DefaultSize); size < render.MinSize || size > render.MaxSize {
		return nil, refuse(ErrInvalid, "`size` must be from %d to %d", render.MinSize, render.MaxSize)
	}
	details := []string{"page", strconv.Itoa(page), "size", strconv.Itoa(size)}
	return viewing(ctx, a, caller, file, details, func(content render.File, mark render.Mark) ([]byte, error) {
		return a.renderer.Page(ctx, content, page, size, mark)
	})
}

// viewing checks and records a look at a file before any of it is read.
func viewing[T any](ctx context.Context, a *Archive, caller Caller, file FileRef, details []string, look func(render.File, render.Mark) (T, error)) (T, error) {
	return asking(ctx, a, "view", caller, file.Subject, func(r *reader) (result T, err error) {
		detail(r.record, details...)
		stored, err := r.version(file, access.View)
		if err != nil {
			return result, err
		}
		if err := a.commitRecord(r.record); err != nil {
			return result, err
		}
		content, err := a.files.Open(stored.SHA256, stored.Size)
		if err != nil {
			return result, err
		}
		defer content.Close()
		mark := render.Mark{Login: r.user, Time: r.record.Timestamp.In(r.Model.Location)} // so the mark leads to its record
		result, err = look(io.NewSectionReader(content, 0, stored.Size), mark)
		return result, refusalToShow(err)
	})
}

// version returns what is stored of the file if the reader may do the action with its card.
func (r *reader) version(file FileRef, action access.Action) (catalog.Version, error) {
	detail(r.record, "file", file.Name)
	card, err := r.open(file.Designation, action)
	if err != nil {
		return catalog.Version{}, err
	}
	versions := versionsOf(card, file.Name)
	number := cmp.Or(file.Version, len(versions))
	switch {
	case versions == nil:
		return catalog.Version{}, errNoFile
	case number < 1 || number > len(versions):
		return catalog.Version{}, refuse(ErrNotFound, "the file's versions are 1 to %d", len(versions))
	}
	detail(r.record, "version", strconv.Itoa(number), "sha256", versions[number-1].SHA256)
	return versions[number-1], nil
}

func refusalToShow(err error) error {
	fault, ok := errors.AsType[render.Fault](err)
	switch {
	case !ok, fault == render.ErrFormat, fault == render.ErrBusy:
		return err
	case fault == render.ErrNoPage:
		return refuse(ErrNotFound, "%v", fault)
	}
	return refuse(ErrUnviewable, "%v", fault)
}
