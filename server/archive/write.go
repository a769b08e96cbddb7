package archive

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/internal/audit"
)

// A Target is the card that a write is aimed at.
type Target struct {
	Subject     // a write is always the caller's own, so this may name nobody else
	Designation string
	IfMatch     string // as in HTTP: if given, the write is made only to a card with one of these ETags
}

func (t Target) matches(etags ...string) bool {
	for given := range strings.SplitSeq(t.IfMatch, ",") {
		if given = strings.TrimSpace(given); given == "*" || slices.Contains(etags, given) {
			return true
		}
	}
	return t.IfMatch == ""
}

// A writer is a reader who holds the right to replace the view.
type writer struct {
	*reader
	archive *Archive
}

func (a *Archive) writerOf(ctx context.Context, v *view, caller Caller, subject Subject, record *audit.Record) (*writer, error) {
	switch {
	case caller.User == "":
		return nil, refuse(ErrForbidden, "an application cannot write: use the token of an archivist or an admin")
	case subject.User != "" && access.Login(subject.User) != caller.User:
		return nil, refuse(ErrForbidden, "nobody may write in the name of another user")
	}
	r, err := v.reader(ctx, caller, subject, a.options.Now(), record)
	return &writer{r, a}, err
}

// writing decides and writes under one lock, so that no change of the rules or the card comes between.
func writing[T any](ctx context.Context, a *Archive, event string, caller Caller, subject Subject, write func(*writer) (T, error)) (result T, err error) {
	v, done, err := a.beginWrite(ctx)
	if err != nil {
		return result, err
	}
	defer done()
	defer a.mergeIfDue(context.WithoutCancel(ctx))
	record := a.recordOf(event, caller, subject, v)
	w, err := a.writerOf(ctx, v, caller, subject, record)
	if err == nil {
		result, err = write(w)
	}
	return unless(result, a.closeRecord(record, err))
}

// mergeIfDue must be called between beginWrite and done. A failure loses nothing, and the next write tries again.
func (a *Archive) mergeIfDue(ctx context.Context) {
	v := a.view.Load()
	if !v.cards.NeedsMerge() {
		return
	}
	if cards, err := v.cards.Merge(ctx); err != nil {
		a.options.Log.Warn("the catalog's recent writes were not merged", "error", err)
	} else {
		a.publish(&view{v.rules, cards})
	}
}

func (w *writer) commit(store func() (*catalog.Snapshot, error)) error {
	if err := w.archive.commitRecord(w.record); err != nil {
		return err
	}
	cards, err := store()
	if err == nil {
		w.archive.view.Store(&view{w.rules, cards})
	}
	return err
}

func (w *writer) put(card *catalog.Card) (Card, error) {
	if err := w.commit(func() (*catalog.Snapshot, error) { return w.cards.Put(card) }); err != nil {
		return Card{}, err
	}
	return w.show(card), nil
}

// target returns the stored card if the writer may do the action with it, and has seen it as it is.
func (w *writer) target(t Target, action access.Action) (*catalog.Card, error) {
	card, err := w.open(t.Designation, action)
	if err == nil && !t.matches(w.show(card).ETag()) {
		return nil, ErrChanged
	}
	return card, err
}

// Register adds a card. Its label is by default the registrar's clearance.
func (a *Archive) Register(ctx context.Context, caller Caller, subject Subject, draft Draft) (Card, error) {
	return writing(ctx, a, "register", caller, subject, func(w *writer) (Card, error) {
		typed := strings.TrimSpace(valueOf(draft.Designation))
		card := &catalog.Card{Document: access.Document{Designation: classify.Parse(typed).Normal, Label: valueOf(draft.Label)}}
		if user := w.Model.Users[w.user]; user != nil {
			card.Label = cmp.Or(card.Label, user.Clearance)
		}
		if typed != card.Designation {
			card.AsTyped = typed
		}
		fault := w.apply(draft, card)
		document := w.Model.Classify(card.Document)
		allow := recordRules(w.record, w.scopes.Over(&document), access.Register)
		w.record.Input.Action, w.record.Input.Document = string(access.Register), clip(card.Designation)
		detail(w.record, "label", card.Label, "products", strings.Join(card.Products, "|"))
		if !allow {
			return Card{}, refuse(ErrForbidden, "%s may not register cards", w.user)
		}
		if err := checkDesignation(typed); err != nil {
			return Card{}, refuse(ErrInvalid, "`designation`: %v", err)
		}
		if err := cmp.Or(fault, w.checkID("label", card.Label)); err != nil {
			return Card{}, err
		}
		if _, taken := w.find(card.Designation); taken {
			return Card{}, refuse(ErrTaken, "%s is registered already", card.Designation)
		}
		return w.put(card)
	})
}

// Edit changes the members that the draft gives.
func (a *Archive) Edit(ctx context.Context, caller Caller, t Target, draft Draft) (Card, error) {
	return writing(ctx, a, "edit", caller, t.Subject, func(w *writer) (Card, error) {
		card, err := w.target(t, access.Edit)
		switch {
		case err != nil:
			return Card{}, err
		case draft.Label != nil && *draft.Label != card.Label:
			return Card{}, refuse(ErrInvalid, "`label`: an edit never changes the label; an admin can relabel the card")
		case draft.Designation != nil && classify.Parse(*draft.Designation).Normal != card.Designation:
			return Card{}, refuse(ErrInvalid, "`designation`: it is the card's identity, and never changes; register another card")
		}
		before := accessMembers(card)
		if err := w.apply(draft, card); err != nil {
			return Card{}, err
		}
		for name, value := range accessMembers(card) {
			if value != before[name] {
				detail(w.record, name, before[name]+" → "+value)
			}
		}
		return w.put(card)
	})
}

// accessMembers are those that an edit can change and rules can name.
func accessMembers(card *catalog.Card) map[string]string {
	return map[string]string{"products": strings.Join(card.Products, "|"), "type": card.Type, "section": card.Section, "class": card.Class}
}

// Relabel changes a card's label.
func (a *Archive) Relabel(ctx context.Context, caller Caller, t Target, label string) (Card, error) {
	return writing(ctx, a, "relabel", caller, t.Subject, func(w *writer) (Card, error) {
		card, err := w.target(t, access.Relabel)
		if err == nil {
			err = w.checkID("label", label)
		}
		if err != nil {
			return Card{}, err
		}
		detail(w.record, "label", card.Label+" → "+label)
		card.Label = label
		return w.put(card)
	})
}

// Delete removes a card. Its files' contents stay on disk until [Archive.Verify] prunes them.
func (a *Archive) Delete(ctx context.Context, caller Caller, t Target) error {
	_, err := writing(ctx, a, "delete", caller, t.Subject, func(w *writer) (*catalog.Card, error) {
		card, err := w.target(t, access.Delete)
		if err != nil {
			return nil, err
		}
		return card, w.commit(func() (*catalog.Snapshot, error) { return w.cards.Delete(card.Designation) })
	})
	return err
}
