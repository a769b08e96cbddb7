package archivist

import (
	"slices"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

// goToCard leads to the catalog if the write has hidden the card from its writer.
func goToCard(c *frame.Context, card archive.Card) error {
	if !slices.Contains(card.Can, access.Card) {
		return c.GoTo("/")
	}
	return c.GoTo(frame.CardPath(card.Designation))
}

func annulCard(c *frame.Context) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	draft := archive.Draft{Status: new(access.Annulled), ReplacedBy: new(values.Get("replaced_by"))}
	card, err := c.Archive.Edit(c.Ctx(), c.Caller, targetOf(c, values.Get("etag")), draft)
	if err != nil {
		return err
	}
	return goToCard(c, card)
}

func renameCard(c *frame.Context) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	card, err := c.Archive.Rename(c.Ctx(), c.Caller, targetOf(c, values.Get("etag")), values.Get("designation"))
	if err != nil {
		return err
	}
	return goToCard(c, card)
}

func relabelCard(c *frame.Context) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	card, err := c.Archive.Relabel(c.Ctx(), c.Caller, targetOf(c, values.Get("etag")), values.Get("label"))
	if err != nil {
		return err
	}
	return goToCard(c, card)
}

func deleteCard(c *frame.Context) error {
	values, err := c.Form()
	if err == nil {
		err = c.Archive.Delete(c.Ctx(), c.Caller, targetOf(c, values.Get("etag")))
	}
	if err != nil {
		return err
	}
	return c.GoTo("/")
}
