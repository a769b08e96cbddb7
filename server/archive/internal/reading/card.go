// Package reading answers decisions, listings, searches and requests for cards and their files.
package reading

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/render"
)

// A Service reads one archive on behalf of its users.
type Service struct {
	*core.Core
	Renderer *render.Renderer
}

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
	Status      access.Status     `json:"status"`                // never empty
	ReplacedBy  string            `json:"replaced_by,omitempty"` // as it was given: no such card need exist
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
		for j, v := range file.Versions {
			c.Files[i].Versions[j] = Version{Version: v.Version, Note: v.Note}
		}
	}
	text, _ := json.Marshal(c) // cannot fail on these types
	sum := sha256.Sum256(text)
	return `"` + hex.EncodeToString(sum[:12]) + `"`
}

// Card returns one card, or [refusal.ErrNotFound] if it is missing or hidden.
func (s *Service) Card(ctx context.Context, caller core.Caller, subject core.Subject, designation string) (Card, error) {
	return core.Read(ctx, s.Core, "card", caller, subject, func(r *core.Reader) (Card, error) {
		stored, err := r.Open(designation, access.Card)
		if err != nil {
			return Card{}, err
		}
		return Show(r, stored), nil
	})
}

// Show returns a card that the reader is known to have `card` on.
func Show(r *core.Reader, stored *catalog.Card) Card {
	d := r.Model.Classify(stored.Document)
	return showAs(r, stored, d, r.Scopes.Over(&d).Can())
}

func showAs(r *core.Reader, stored *catalog.Card, d access.Document, can access.ActionSet) Card {
	card := Card{
		Designation: stored.Designation, AsTyped: stored.AsTyped, System: classify.SystemOf(stored.Designation),
		Title: stored.Title, Type: d.Type, Section: d.Section, Class: d.Class, Label: d.Label,
		Status: stored.Status.OrActive(), ReplacedBy: stored.ReplacedBy,
		Corrected: []string{}, Fields: stored.Fields, Files: []File{}, Can: can.List(),
	}
	if card.Fields == nil {
		card.Fields = map[string]string{}
	}
	for id := range stored.IDs {
		if id.Kind == "type" || id.Kind == "section" || id.Kind == "class" {
			card.Corrected = append(card.Corrected, id.Kind)
		}
	}
	for _, file := range stored.Files {
		card.Files = append(card.Files, showFile(file))
	}
	card.Products = slices.DeleteFunc(d.Products, r.Hides)
	return card
}
