package archive

import (
	"context"
	"fmt"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/internal/audit"
)

// A reader is one user at one moment under one view, with what they may reach.
type reader struct {
	*view
	asker  party
	user   string
	scopes *catalog.Reach
	record *audit.Record // of the operation, to be filled in as it goes
}

func (v *view) reader(ctx context.Context, caller Caller, subject Subject, now time.Time, record *audit.Record) (*reader, error) {
	q, err := v.question(ctx, caller, subject, now)
	if err != nil {
		return nil, err
	}
	recordContext(record, q.Context)
	scopes, err := v.scopesOf(ctx, caller.party(), q)
	return &reader{v, caller.party(), q.User, scopes, record}, err
}

func (r *reader) hides(product string) bool { return r.scopes.Hides(product) }

// open returns the stored card if the reader may do the action with it.
func (r *reader) open(designation string, action access.Action) (*catalog.Card, error) {
	document, found := r.find(designation)
	r.record.Input.Action = string(action)
	if !found {
		r.record.Input.Document = clip(classify.Parse(designation).Normal)
		return nil, ErrNotFound
	}
	r.record.Input.Document = document.Designation
	over := r.scopes.Over(&document)
	allow := recordRules(r.record, over, action)
	if !over.Can().Has(access.Card) {
		return nil, ErrNotFound
	}
	if !allow {
		return nil, refuse(ErrForbidden, "%s may not %s this card", r.user, action)
	}
	return r.stored(document.Designation)
}

// stored reads a card that the view is known to have.
func (v *view) stored(designation string) (*catalog.Card, error) {
	cards, err := v.cards.Cards(designation)
	if err == nil && cards[0] == nil {
		return nil, fmt.Errorf("the catalog has lost the card %s: run `dopusk verify`", designation)
	}
	return cards[0], err
}
