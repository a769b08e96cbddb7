package archive

import (
	"context"
	"io"
	"strings"

	"dopusk/data/access"
	"dopusk/data/table"
)

// ReviewTable writes a row for each card that the user can reach.
func (a *Archive) ReviewTable(ctx context.Context, user string, when Occasion, out io.Writer, format table.Format, progress Progress) error {
	file, err := reading(ctx, a, func(v *view) (scratchFile, error) {
		r, _, err := v.reviewed(ctx, user, when, a.options.Now())
		if err != nil {
			return scratchFile{}, err
		}
		file, err := a.folder.newScratchFile() // so that a slow reader holds nothing up, and gets all or nothing
		if err != nil {
			return file, err
		}
		err = table.Write(file, format, a.folder.scratch(), func(row func([]string) error) error {
			return r.reviewCards(ctx, row, progress)
		})
		if err != nil {
			file.discard()
		}
		return file, err
	})
	if err != nil {
		return err
	}
	defer file.discard()
	if _, err = file.Seek(0, io.SeekStart); err == nil {
		_, err = io.Copy(out, file)
	}
	return err
}

func (r *reader) reviewCards(ctx context.Context, row func([]string) error, progress Progress) error {
	if err := row([]string{"designation", "title", "products", "type", "label", "action", "rules"}); err != nil {
		return err
	}
	set, done := r.cards.Reach(r.scopes.Of(access.Card)), 0
	for page := set.After("", maxLimit); len(page) > 0 && ctx.Err() == nil; page = set.After(page[len(page)-1], maxLimit) {
		stored, err := r.cards.Cards(page...)
		if err != nil {
			return err
		}
		for _, card := range stored {
			d, _ := r.cards.Document(card.Designation)
			over := r.scopes.Over(&d)
			action := highestReading(over.Can())
			granting, _ := over.Rules(action)
			grants := strings.Join(granting, "|")
			if err := row([]string{d.Designation, card.Title, strings.Join(d.Products, "|"), d.Type, d.Label, string(action), grants}); err != nil {
				return err
			}
		}
		done += len(page)
		progress.tell("writing", int64(done), int64(set.Len()))
	}
	return ctx.Err()
}

// highestReading is asked only of a card that the reader is known to have `card` on.
func highestReading(can access.ActionSet) access.Action {
	for _, action := range [...]access.Action{access.Copy, access.View} {
		if can.Has(action) {
			return action
		}
	}
	return access.Card
}
