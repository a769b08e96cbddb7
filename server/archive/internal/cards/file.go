package cards

import (
	"context"
	"io"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/versions"
)

// cardForFile is like cardFor, but the file's own ETag will do too.
func cardForFile(w *core.Reader, t Target, name string) (*catalog.Card, error) {
	core.Detail(w.Record, "file", name)
	card, err := w.Open(t.Designation, access.Edit)
	if err != nil {
		return nil, err
	}
	etags := []string{reading.Show(w, card).ETag()}
	if kept := versions.Of(card, name); kept != nil {
		etags = append(etags, `"`+kept[len(kept)-1].SHA256+`"`)
	}
	if !t.matches(etags...) {
		return nil, refusal.ErrChanged
	}
	return card, nil
}

// PutFile adds a file to a card, or a version to the file. Both are on disk when it returns.
func (s *Service) PutFile(ctx context.Context, caller core.Caller, t Target, name string, content io.Reader) (card reading.Card, isNew bool, err error) {
	// The right is checked twice: before any byte is taken, and under the lock, for an upload may take an hour.
	if err := s.checkUpload(ctx, caller, t, name); err != nil {
		return reading.Card{}, false, err
	}
	if name, err = input.CleanFileName(name); err != nil {
		return reading.Card{}, false, refusal.From(refusal.ErrInvalid, err)
	}
	upload, err := s.Blobs.Stage(ctx, content)
	if err != nil {
		return reading.Card{}, false, err
	}
	defer upload.Close()
	card, err = core.Write(ctx, s.Core, "upload", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		stored, err := cardForFile(w, t, name)
		if err != nil {
			return reading.Card{}, err
		}
		core.Detail(w.Record, "sha256", upload.Hash())
		isNew = versions.Of(stored, name) == nil
		if err := upload.Keep(ctx); err != nil {
			return reading.Card{}, err
		}
		versions.Add(stored, name, upload, caller.User, s.Now())
		return s.put(w, stored)
	})
	return card, isNew, err
}

// checkUpload records only a refusal.
func (s *Service) checkUpload(ctx context.Context, caller core.Caller, t Target, name string) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	record := s.RecordFor("upload", caller, t.Subject, v)
	w, err := v.Writer(ctx, caller, t.Subject, s.Now(), record)
	if err == nil {
		_, err = cardForFile(w, t, name)
	}
	if err != nil {
		return s.CloseRecord(record, err)
	}
	return nil
}

// DeleteFile takes a file off a card, with all its versions.
func (s *Service) DeleteFile(ctx context.Context, caller core.Caller, t Target, name string) error {
	_, err := core.Write(ctx, s.Core, "delete-file", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		card, err := cardForFile(w, t, name)
		if err != nil {
			return reading.Card{}, err
		}
		i, found := versions.Find(card, name)
		if !found {
			return reading.Card{}, reading.ErrNoFile
		}
		card.Files = slices.Delete(card.Files, i, i+1)
		return s.put(w, card)
	})
	return err
}
