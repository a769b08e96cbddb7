package archive

import (
	"cmp"
	"context"

	"dopusk/data/access"
	"dopusk/server/internal/postgres"
)

// A Filter lets an application list in its own database what a user may reach.
type Filter struct {
	Scope    *access.Scope      `json:"scope"`
	SQL      postgres.Condition `json:"sql"` // picks the cards that [Archive.List] gives
	Revision string             `json:"revision"`
}

// Filter is for admins and applications, because a scope names hidden products and documents.
// The action is card by default.
func (a *Archive) Filter(ctx context.Context, caller Caller, subject Subject, action access.Action) (Filter, error) {
	action = cmp.Or(action, access.Card)
	return asking(ctx, a, "filter", caller, subject, func(r *reader) (Filter, error) {
		if err := r.oversee(ctx, caller, "ask for a filter"); err != nil {
			return Filter{}, err
		}
		if err := action.Check(); err != nil {
			return Filter{}, refuse(ErrInvalid, "`action`: %v", err)
		}
		r.record.Input.Action = string(action)
		scopes := []*access.Scope{r.scopes.Of(action)}
		if action == access.Register { // the one action that clearance does not bound
			scopes = append(scopes, r.scopes.Of(access.Card))
		}
		return Filter{r.scopes.Of(action), postgres.Filter(scopes...), r.ID}, nil
	})
}
