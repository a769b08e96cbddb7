package archive

import (
	"context"
	"time"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

// A reader is a person with the scope of every action at hand, as showing a card takes.
type reader struct {
	person
	scopes map[access.Action]*access.Scope
}

func (v *view) reader(ctx context.Context, caller Caller, subject Subject, now time.Time) (*reader, error) {
	p, err := v.person(ctx, caller, subject, now)
	if err != nil {
		return nil, err
	}
	r := &reader{p, make(map[access.Action]*access.Scope, len(access.Actions))}
	for _, action := range access.Actions {
		if r.scopes[action], err = p.scopeOf(ctx, action); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *reader) hides(product string) bool { return r.scopes[access.Card].Hides(product) }

// open returns the stored card if the reader may do the action with it.
func (r *reader) open(designation string, action access.Action) (*catalog.Card, error) {
	document, found := r.find(designation)
	if !found || !r.scopes[access.Card].Allows(&document) {
		return nil, ErrNotFound
	}
	if !r.scopes[action].Allows(&document) {
		return nil, refuse(ErrForbidden, "%s may not %s this card", r.question.User, action)
	}
	cards, err := r.cards.Cards(document.Designation)
	if err != nil {
		return nil, err
	}
	return cards[0], nil
}
