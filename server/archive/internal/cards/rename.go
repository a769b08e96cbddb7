package cards

import (
	"context"
	"slices"
	"strings"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
)

// Rename gives a card another designation. It keeps its files, and is classified anew.
func (s *Service) Rename(ctx context.Context, caller core.Caller, t Target, typed string) (reading.Card, error) {
	return core.Write(ctx, s.Core, "rename", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		card, err := cardFor(w, t, access.Edit)
		if err != nil {
			return reading.Card{}, err
		}
		typed = strings.TrimSpace(typed)
		if err := input.CheckDesignation(typed); err != nil {
			return reading.Card{}, refusal.New(refusal.ErrInvalid, "input.Designation", err)
		}
		old := card.Designation
		card.Designation, card.AsTyped = classify.Parse(typed).Normal, ""
		if typed != card.Designation {
			card.AsTyped = typed
		}
		if card.Designation == old {
			return s.put(w, card)
		}
		core.Detail(w.Record, "to", card.Designation)
		if !w.Scopes.Over(new(w.Model.Classify(card.Document))).Can().Has(access.Register) { // or this would be a way round that right
			return reading.Card{}, refusal.New(refusal.ErrForbidden, "card.MayNotRegister", w.User)
		}
		if _, taken := w.Find(card.Designation); taken {
			return reading.Card{}, refusal.New(refusal.ErrTaken, "card.Registered", card.Designation)
		}
		if mayBeDenied(w.View, old) {
			return reading.Card{}, refusal.New(refusal.ErrTaken, "card.NamedByDenial", old)
		}
		w.Record.Result.Documents = []string{card.Designation} // so that a search of the log by either name finds it
		if err := s.commit(w, func() (*catalog.Snapshot, error) { return w.Cards.Move(old, card) }); err != nil {
			return reading.Card{}, err
		}
		return reading.Show(w, card), nil
	})
}

// mayBeDenied reports whether a denial could name the designation, on any day and in any context.
// Under another designation the card would escape it.
func mayBeDenied(v *core.View, designation string) bool {
	for _, rule := range v.Model.Rules {
		if rule.Deny != "" && slices.Contains(rule.What.Document, designation) {
			return true
		}
	}
	return v.Policy.SiteMayDeny(func(text string) bool { return classify.Parse(text).Normal == designation })
}
