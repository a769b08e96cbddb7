package reading

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/versions"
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
	return viewing(ctx, s, caller, file, nil, func(content render.Source, _ render.Mark) (int, error) {
		return s.Renderer.Count(ctx, content)
	})
}

// Page draws a page, counted from 1, as a PNG that is marked with the reader's login and the time.
// It needs the action view. The size is the longer side in pixels; 0 is the default. The turn is in degrees, clockwise.
func (s *Service) Page(ctx context.Context, caller core.Caller, file FileRef, page, size, turn int) (png []byte, err error) {
	if turn < 0 || turn >= 360 || turn%90 != 0 {
		return nil, refusal.New(refusal.ErrInvalid, "input.BadTurn")
	}
	if size = cmp.Or(size, render.DefaultSize); size < render.MinSize || size > render.MaxSize {
		return nil, refusal.New(refusal.ErrInvalid, "input.BadSize", render.MinSize, render.MaxSize)
	}
	details := []string{"page", strconv.Itoa(page), "size", strconv.Itoa(size)}
	return viewing(ctx, s, caller, file, details, func(content render.Source, mark render.Mark) ([]byte, error) {
		return s.Renderer.Page(ctx, content, render.View{Number: page, Size: size, Quarters: turn / 90}, mark)
	})
}

// viewing checks and records a look at a file before any of it is read, or any kept page of it.
func viewing[T any](ctx context.Context, s *Service, caller core.Caller, file FileRef, details []string, look func(render.Source, render.Mark) (T, error)) (T, error) {
	return core.Read(ctx, s.Core, "view", caller, file.Subject, func(r *core.Reader) (result T, err error) {
		core.Detail(r.Record, details...)
		stored, err := versionFor(r, file, access.View)
		if err != nil {
			return result, err
		}
		card, err := r.Open(file.Designation, access.View)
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
		mark.Warning = warningOf(message.LanguageOf(ctx), card, file)
		// Cards share no pages, or a quick answer would tell of an equal file on a hidden one.
		result, err = look(render.Source{File: io.NewSectionReader(content, 0, stored.Size), Name: stored.SHA256 + card.Designation}, mark)
		return result, refusalToShow(err)
	})
}

// warningOf says why a version is not the one to work by, a line for each cause.
func warningOf(language *message.Language, card *catalog.Card, file FileRef) string {
	var lines []string
	switch card.Status {
	case access.Draft:
		lines = append(lines, language.Text(message.New("viewer.StampDraft")))
	case access.Annulled:
		lines = append(lines, language.Text(message.New("viewer.StampAnnulled")))
	}
	i, _ := versions.Find(card, file.Name)
	if all := showFile(card.Files[i]).Versions; file.Version != 0 && file.Version != all[len(all)-1].Version {
		lines = append(lines, language.Text(message.New("viewer.StampReplaced")))
	}
	return strings.Join(lines, "\n")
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
