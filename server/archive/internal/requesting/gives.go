package requesting

import (
	"context"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/requests"
	"dopusk/internal/message"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/naming"
)

// CheckGives says why the request's rule, which the view must have, would open no card to the user who asked.
// Its error names hidden cards' causes, and so is for an admin.
func CheckGives(ctx context.Context, v *core.View, r requests.Request, now time.Time) error {
	rule, q := v.Model.Rules[r.Rule()], policies.Question{User: r.User, Time: now.In(v.Model.Location)}
	if first, err := time.ParseInLocation(time.DateOnly, rule.From, v.Model.Location); err == nil && first.After(now) {
		q.Time = first
	}
	scopes, err := v.Policy.Scopes(ctx, q)
	if err != nil {
		return err
	}
	why := message.New("grant.NotInForce", r.User)
	if rule.Allow != "" {
		scope := scopes.Of(rule.Allow)
		if i := slices.IndexFunc(scope.Grants, func(row *access.Row) bool { return row.Rule == rule.ID }); i >= 0 {
			why = obstacles(v, q, scope, i)
		}
	}
	if why == nil {
		return nil
	}
	return message.New("grant.GivesNothing", r.User, why)
}

// obstacles is nil if one of the scope's grants is of use. It is of none if it reaches no card,
// or if all that it would add is denied.
func obstacles(v *core.View, q policies.Question, scope *access.Scope, grant int) *message.Message {
	cardsOf := func(rows ...*access.Row) catalog.Set { return v.Cards.Reach(&access.Scope{Grants: rows}) }
	covered := cardsOf(scope.Grants[grant])
	if covered.Len() == 0 {
		return message.New("grant.NoCard")
	}
	var causes []*message.Message
	left := covered
	for _, row := range scope.Denials {
		denied := covered.And(cardsOf(row))
		switch {
		case denied.Len() == 0:
			continue
		case row.Rule == "clearance":
			causes = append(causes, message.New("grant.AboveClearance", naming.Label(v.Model, v.Model.Users[q.User].Clearance), denied.Len()))
		case v.Model.Rules[row.Rule] == nil && (v.Policy.LacksContext(q) || v.Policy.ReadsCalendar()):
			continue // site policy may not deny it in the office, or on a working day
		default:
			causes = append(causes, message.New("grant.Denied", row.Rule, denied.Len()))
		}
		left = left.Without(denied)
	}
	others := slices.Delete(slices.Clone(scope.Grants), grant, grant+1)
	if causes == nil || left.Without(cardsOf(others...)).Len() > 0 {
		return nil
	}
	if left.Len() > 0 {
		causes = append(causes, message.New("grant.HasTheRest"))
	}
	return message.Join(causes, "; ")
}
