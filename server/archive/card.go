package archive

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
)

// A Card is a card as one user gets it.
type Card struct {
	Designation string            `json:"designation"`
	AsTyped     string            `json:"as_typed,omitempty"` // if it was not registered in normal form
	System      string            `json:"system"`
	Title       string            `json:"title"`
	Products    []string          `json:"products"` // without those that are hidden from the user
	Type        string            `json:"type"`
	Section     string            `json:"section"`
	Class       string            `json:"class"`
	Corrected   []string          `json:"corrected"` // which of type, section and class were set by hand
	Label       string            `json:"label"`
	Fields      map[string]string `json:"fields"`
	Files       []File            `json:"files"`
	Can         []access.Action   `json:"can"`
}

// ETag is a hash of what the user sees of the card, so it tells nothing of what they do not.
func (c Card) ETag() string {
	c.Can = nil // a change of rights is no change of the card
	c.Files = slices.Clone(c.Files)
	for i, file := range c.Files { // the dates go, so that the tag tells no time
		c.Files[i].Versions = make([]Version, len(file.Versions))
	}
	text, _ := json.Marshal(c) // cannot fail on these types
	sum := sha256.Sum256(text)
	return `"` + hex.EncodeToString(sum[:12]) + `"`
}

// Card returns one card, or [ErrNotFound] if it is missing or hidden.
func (a *Archive) Card(ctx context.Context, caller Caller, subject Subject, designation string) (Card, error) {
	return asking(ctx, a, "card", caller, subject, func(r *reader) (Card, error) {
		stored, err := r.open(designation, access.Card)
		if err != nil {
			return Card{}, err
		}
		return r.show(stored), nil
	})
}

func (r *reader) show(stored *catalog.Card) Card {
	d := r.Model.Classify(stored.Document)
	return r.showAs(stored, d, r.scopes.Over(&d).Can())
}

func (r *reader) showAs(stored *catalog.Card, d access.Document, can access.ActionSet) Card {
	card := Card{
		Designation: stored.Designation, AsTyped: stored.AsTyped, System: classify.SystemOf(stored.Designation),
		Title: stored.Title, Type: d.Type, Section: d.Section, Class: d.Class, Label: d.Label,
		Corrected: []string{}, Fields: stored.Fields, Files: []File{}, Can: can.List(),
	}
	if card.Fields == nil {
		card.Fields = map[string]string{}
	}
	for id := range stored.IDs {
		if id.Kind != "label" && id.Kind != "product" {
			card.Corrected = append(card.Corrected, id.Kind)
		}
	}
	for _, file := range stored.Files {
		card.Files = append(card.Files, showFile(file))
	}
	card.Products = slices.DeleteFunc(d.Products, r.hides)
	return card
}
