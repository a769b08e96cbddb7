package web

import (
	"net/http"
	"slices"

	"dopusk/classify"
	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

type cardPage struct {
	archive.Card
	Base     string
	Siblings []archive.Card // the other documents of the base
}

func (v *visit) openCard() (archive.Card, error) {
	return v.archive.Card(v.Request().Context(), v.caller, archive.Subject{}, wire.PathValue(v, "designation"))
}

func (v *visit) card() error {
	card, err := v.openCard()
	if err != nil {
		return err
	}
	page := cardPage{Card: card, Base: classify.Parse(card.Designation).Base}
	if card.System != classify.Unknown {
		found, err := v.archive.List(v.Request().Context(), v.caller, archive.Query{Text: page.Base, Limit: 200})
		if err != nil {
			return err
		}
		page.Siblings = slices.DeleteFunc(found.Cards, func(other archive.Card) bool {
			return other.Designation == card.Designation || classify.Parse(other.Designation).Base != page.Base
		})
	}
	return v.frame.showPart(v, http.StatusOK, "card", "layout", view{v.frame, card.Designation, page})
}
