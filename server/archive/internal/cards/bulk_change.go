package cards

import (
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
)

// A BulkStep is what a bulk change does to each card.
type BulkStep string

// Only RemoveProducts and ClearField take something away, so that an input left empty never does.
const (
	SetProducts    BulkStep = "set-products"
	AddProducts    BulkStep = "add-products"
	RemoveProducts BulkStep = "remove-products"
	SetStatus      BulkStep = "set-status"
	SetField       BulkStep = "set-field"
	ClearField     BulkStep = "clear-field"
	SetLabel       BulkStep = "set-label"
)

// A BulkChange is one step, with the members that it reads.
type BulkChange struct {
	Step         BulkStep
	Products     []string
	Status       access.Status
	Field, Value string
	Label        string
}

func (c BulkChange) needs() access.Action {
	if c.Step == SetLabel {
		return access.Relabel
	}
	return access.Edit
}

// check finds the faults that do not depend on a card.
func (c BulkChange) check(r *core.Reader) error {
	isEmpty, known := map[BulkStep]bool{
		SetProducts: len(c.Products) == 0, AddProducts: len(c.Products) == 0, RemoveProducts: len(c.Products) == 0,
		SetStatus: c.Status == "", SetLabel: c.Label == "",
		SetField: strings.TrimSpace(c.Field) == "" || strings.TrimSpace(c.Value) == "", ClearField: strings.TrimSpace(c.Field) == "",
	}[c.Step]
	switch {
	case !known:
		return refusal.New(refusal.ErrInvalid, "bulk.NoStep")
	case isEmpty:
		return refusal.New(refusal.ErrInvalid, "bulk.Empty")
	case c.Step == RemoveProducts: // to be refused for the same ids
		c.Step = AddProducts
	}
	return c.apply(r, new(catalog.Card))
}

// apply changes the card, but none of the memory that a copy of it shares.
func (c BulkChange) apply(r *core.Reader, card *catalog.Card) error {
	var draft Draft
	card.Products = slices.Clone(card.Products)
	switch c.Step {
	case SetProducts:
		draft.Products = &c.Products
	case AddProducts:
		draft.Products = new(append(slices.DeleteFunc(slices.Clone(card.Products), r.Hides), c.Products...))
	case RemoveProducts:
		card.Products = slices.DeleteFunc(card.Products, func(id string) bool { return slices.Contains(c.Products, id) })
	case SetStatus:
		draft.Status = &c.Status
	case SetField:
		draft.Fields = &map[string]string{c.Field: c.Value}
	case ClearField:
		draft.Fields = &map[string]string{c.Field: ""}
	case SetLabel:
		card.Label = c.Label
		return r.CheckID("label", c.Label)
	}
	return apply(r, draft, card)
}
