package staff

import (
	"errors"
	"net/http"
	"slices"

	"dopusk/classify"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type cardPage struct {
	archive.Card
	Base     string
	Siblings []archive.Card // the other documents of the base

	SeesReplacement bool
}

func showCard(c *frame.Context) error {
	card, err := c.Card()
	if err != nil {
		return err
	}
	page := cardPage{Card: card, Base: classify.Parse(card.Designation).Base}
	if card.ReplacedBy != "" {
		_, err := c.Archive.Card(c.Ctx(), c.Caller, archive.Subject{}, card.ReplacedBy)
		if page.SeesReplacement = err == nil; err != nil && !errors.Is(err, archive.ErrNotFound) {
			return err
		}
	}
	if card.System != classify.Unknown {
		found, err := c.Archive.List(c.Ctx(), c.Caller, archive.Query{Text: page.Base, Limit: 200})
		if err != nil {
			return err
		}
		page.Siblings = slices.DeleteFunc(found.Cards, func(other archive.Card) bool {
			return other.Designation == card.Designation || classify.Parse(other.Designation).Base != page.Base
		})
	}
	return pages.Show(c, http.StatusOK, "card", card.Designation, page)
}
