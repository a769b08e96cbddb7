// Package cards registers, edits, renames, relabels and deletes cards, and changes their files.
package cards

import (
	"cmp"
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

// A Service changes the cards of one archive on behalf of its users.
type Service struct{ *core.Core }

// A Target is the card that a write is aimed at.
type Target struct {
	core.Subject // a write is always the caller's own, so this may name nobody else
	Designation  string
	IfMatch      string // as in HTTP: if given, the write is made only to a card with one of these ETags
}

func (t Target) matches(etags ...string) bool {
	for given := range strings.SplitSeq(t.IfMatch, ",") {
		if given = strings.TrimSpace(given); given == "*" || slices.Contains(etags, given) {
			return true
		}
	}
	return t.IfMatch == ""
}

// commit is called with the write lock held. The audit record comes first.
func (s *Service) commit(w *core.Reader, store func() (*catalog.Snapshot, error)) error {
	if err := s.CommitRecord(w.Record); err != nil {
		return err
	}
	cards, err := store()
	if err == nil {
		s.SetCards(cards)
	}
	return err
}

func (s *Service) put(w *core.Reader, card *catalog.Card) (reading.Card, error) {
	if err := s.commit(w, func() (*catalog.Snapshot, error) { return w.Cards.Put(card) }); err != nil {
		return reading.Card{}, err
	}
	return reading.Show(w, card), nil
}

// cardFor returns the stored card if the writer may do the action with it, and has seen it as it is.
func cardFor(w *core.Reader, t Target, action access.Action) (*catalog.Card, error) {
	card, err := w.Open(t.Designation, action)
	if err == nil && !t.matches(reading.Show(w, card).ETag()) {
		return nil, refusal.ErrChanged
	}
	return card, err
}

// RegisterWithFiles is [Service.Register] for a card that comes with its files. It stores all or nothing.
func (s *Service) RegisterWithFiles(ctx context.Context, caller core.Caller, draft Draft, uploads Uploads) (reading.Card, error) {
	files, err := s.stage(ctx, uploads, func(string) error {
		return s.checkAhead(ctx, "register", caller, core.Subject{}, func(w *core.Reader) error {
			if !w.MayRegister() {
				return refusal.New(refusal.ErrForbidden, "card.MayNotRegister", w.User)
			}
			return nil
		})
	})
	defer files.close()
	if err != nil {
		return reading.Card{}, err
	}
	return s.register(ctx, caller, core.Subject{}, draft, files)
}

// Register adds a card. Its label is by default the registrar's clearance.
func (s *Service) Register(ctx context.Context, caller core.Caller, subject core.Subject, draft Draft) (reading.Card, error) {
	return s.register(ctx, caller, subject, draft, nil)
}

func (s *Service) register(ctx context.Context, caller core.Caller, subject core.Subject, draft Draft, files stagedFiles) (reading.Card, error) {
	return core.Write(ctx, s.Core, "register", caller, subject, func(w *core.Reader) (reading.Card, error) {
		typed := strings.TrimSpace(valueOf(draft.Designation))
		card := &catalog.Card{Document: access.Document{Designation: classify.Parse(typed).Normal, Label: valueOf(draft.Label)}}
		if user := w.Model.Users[w.User]; user != nil {
			card.Label = cmp.Or(card.Label, user.Clearance)
		}
		if typed != card.Designation {
			card.AsTyped = typed
		}
		fault := apply(w, draft, card)
		document := w.Model.Classify(card.Document)
		allow := core.RecordRules(w.Record, w.Scopes.Over(&document), access.Register)
		w.Record.Input.Action, w.Record.Input.Document = string(access.Register), core.Clip(card.Designation)
		core.Detail(w.Record, "label", card.Label, "products", strings.Join(card.Products, "|"), "status", string(card.Status))
		if !allow {
			return reading.Card{}, refusal.New(refusal.ErrForbidden, "card.MayNotRegister", w.User)
		}
		if err := input.CheckDesignation(typed); err != nil {
			return reading.Card{}, refusal.New(refusal.ErrInvalid, "input.Designation", err)
		}
		if err := cmp.Or(fault, w.CheckID("label", card.Label)); err != nil {
			return reading.Card{}, err
		}
		if _, taken := w.Find(card.Designation); taken {
			return reading.Card{}, refusal.New(refusal.ErrTaken, "card.Registered", card.Designation)
		}
		if len(files) > 0 && !w.Scopes.Over(&document).Can().Has(access.Edit) { // as an upload a moment later would need
			return reading.Card{}, refusal.New(refusal.ErrInvalid, "card.FilesNeedEdit")
		}
		if err := s.addTo(ctx, w, card, files, ""); err != nil {
			return reading.Card{}, err
		}
		return s.put(w, card)
	})
}

// Edit changes the members that the draft gives.
func (s *Service) Edit(ctx context.Context, caller core.Caller, t Target, draft Draft) (reading.Card, error) {
	return core.Write(ctx, s.Core, "edit", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		card, err := cardFor(w, t, access.Edit)
		switch {
		case err != nil:
			return reading.Card{}, err
		case draft.Label != nil && *draft.Label != card.Label:
			return reading.Card{}, refusal.New(refusal.ErrInvalid, "card.LabelEdited")
		case draft.Designation != nil && classify.Parse(*draft.Designation).Normal != card.Designation:
			return reading.Card{}, refusal.New(refusal.ErrInvalid, "card.DesignationEdited")
		}
		before := *card
		before.Products = slices.Clone(card.Products)
		if err := apply(w, draft, card); err != nil {
			return reading.Card{}, err
		}
		core.Detail(w.Record, differences(&before, card)...)
		return s.put(w, card)
	})
}

// Relabel changes a card's label.
func (s *Service) Relabel(ctx context.Context, caller core.Caller, t Target, label string) (reading.Card, error) {
	return core.Write(ctx, s.Core, "relabel", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		card, err := cardFor(w, t, access.Relabel)
		if err == nil {
			err = w.CheckID("label", label)
		}
		if err != nil {
			return reading.Card{}, err
		}
		core.Detail(w.Record, "label", card.Label+Arrow+label)
		card.Label = label
		return s.put(w, card)
	})
}

// Delete removes a card. Its files' contents stay on disk until `verify --prune` removes them.
func (s *Service) Delete(ctx context.Context, caller core.Caller, t Target) error {
	_, err := core.Write(ctx, s.Core, "delete", caller, t.Subject, func(w *core.Reader) (*catalog.Card, error) {
		card, err := cardFor(w, t, access.Delete)
		if err != nil {
			return nil, err
		}
		return card, s.commit(w, func() (*catalog.Snapshot, error) { return w.Cards.Delete(card.Designation) })
	})
	return err
}
