package review

import (
	"context"
	"io"
	"strings"

	"dopusk/data/access"
	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/scratch"
)

// ReviewTable writes a row for each card that the user can reach.
func (s *Service) ReviewTable(ctx context.Context, user string, when Occasion, out io.Writer, format table.Format, progress core.Progress) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	r, _, err := readerFor(ctx, v, user, when, s.Now())
	if err != nil {
		return err
	}
	return scratch.Buffer(s.Scratch, out, func(file io.Writer) error {
		return table.Write(file, format, s.Scratch, func(row func([]string) error) error { return reviewCards(ctx, r, row, progress) })
	})
}

func reviewCards(ctx context.Context, r *core.Reader, row func([]string) error, progress core.Progress) error {
	if err := row([]string{"designation", "title", "products", "type", "label", "action", "rules"}); err != nil {
		return err
	}
	set, done := r.Cards.Reach(r.Scopes.Of(access.Card)), 0
	for page := set.After("", input.MaxLimit); len(page) > 0 && ctx.Err() == nil; page = set.After(page[len(page)-1], input.MaxLimit) {
		stored, err := r.Cards.Cards(page...)
		if err != nil {
			return err
		}
		for _, card := range stored {
			d, _ := r.Cards.Document(card.Designation)
			over := r.Scopes.Over(&d)
			action := highestReading(over.Can())
			granting, _ := over.Rules(action)
			grants := strings.Join(granting, "|")
			if err := row([]string{d.Designation, card.Title, strings.Join(d.Products, "|"), d.Type, d.Label, string(action), grants}); err != nil {
				return err
			}
		}
		done += len(page)
		core.Tell(progress, "writing", int64(done), int64(set.Len()))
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
