package cards

import (
	"context"
	"slices"
	"strconv"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/versions"
)

// cardForFile is like cardFor, but the file's own ETag will do too.
func cardForFile(w *core.Reader, t Target, name string, action access.Action) (*catalog.Card, error) {
	core.Detail(w.Record, "file", name)
	card, err := w.Open(t.Designation, action)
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

// DeleteFile takes a file off a card, with all its versions.
func (s *Service) DeleteFile(ctx context.Context, caller core.Caller, t Target, name string) error {
	_, err := core.Write(ctx, s.Core, "delete-file", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		card, err := cardForFile(w, t, name, access.Edit)
		if err != nil {
			return reading.Card{}, err
		}
		i, found := versions.Find(card, name)
		if !found {
			return reading.Card{}, versions.ErrNoFile
		}
		card.Files = slices.Delete(card.Files, i, i+1)
		return s.put(w, card)
	})
	return err
}

// DeleteVersion takes one version out of a file. It needs the action delete, because it rewrites the past.
func (s *Service) DeleteVersion(ctx context.Context, caller core.Caller, t Target, name string, number int) error {
	_, err := core.Write(ctx, s.Core, "delete-file", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		card, err := cardForFile(w, t, name, access.Delete)
		if err != nil {
			return reading.Card{}, err
		}
		if number < 1 { // or a missing number would take out the latest
			return reading.Card{}, refusal.New(refusal.ErrInvalid, "file.BadVersion")
		}
		file, version, err := versions.Locate(card, name, number)
		if err != nil {
			return reading.Card{}, err
		}
		core.Detail(w.Record, "version", strconv.Itoa(number), "sha256", card.Files[file].Versions[version].SHA256)
		versions.Remove(card, file, version)
		return s.put(w, card)
	})
	return err
}
