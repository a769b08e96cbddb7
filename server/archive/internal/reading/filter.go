package reading

import (
	"cmp"
	"context"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/postgres"
)

// A Filter lets an application list in its own database what a user may reach.
type Filter struct {
	Scope    *access.Scope      `json:"scope"`
	SQL      postgres.Condition `json:"sql"` // picks the cards that [Service.List] gives
	Revision string             `json:"revision"`
}

// Filter is for admins and applications, because a scope names hidden products and documents.
// The action is card by default.
func (s *Service) Filter(ctx context.Context, caller core.Caller, subject core.Subject, action access.Action) (Filter, error) {
	action = cmp.Or(action, access.Card)
	return core.Read(ctx, s.Core, "filter", caller, subject, func(r *core.Reader) (Filter, error) {
		if err := r.Oversee(ctx, caller, "refusal.ToFilter"); err != nil {
			return Filter{}, err
		}
		if err := action.Check(); err != nil {
			return Filter{}, refusal.New(refusal.ErrInvalid, "input.Action", err)
		}
		r.Record.Input.Action = string(action)
		scopes := []*access.Scope{r.Scopes.Of(action)}
		if action == access.Register { // the one action that clearance does not bound
			scopes = append(scopes, r.Scopes.Of(access.Card))
		}
		return Filter{r.Scopes.Of(action), postgres.Filter(scopes...), r.ID}, nil
	})
}
