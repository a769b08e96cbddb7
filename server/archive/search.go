package archive

import (
	"cmp"
	"context"
	"errors"

	"dopusk/data/access"
	"dopusk/server/internal/audit"
)

// Can gives the actions that the user may do with the question's document, as a [Card] has them.
// A missing document and a hidden one have none.
func (a *Archive) Can(ctx context.Context, caller Caller, q Question) ([]access.Action, error) {
	q.Action = access.Card
	can, err := asking(ctx, a, "card", caller, q.Subject, func(r *reader) ([]access.Action, error) {
		q := q // checking rewrites it, and a read may be run again
		if err := r.checkQuestion(caller, &q); err != nil {
			return nil, err
		}
		over := r.rowsOver(nil, r.scopes, &q, r.record)
		if !recordRules(r.record, over, access.Card) {
			return nil, ErrNotFound
		}
		return over.Can().List(), nil
	})
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return can, err
}

// Allowed gives, in order, the login of everyone for whom [Archive.Decide] would answer this caller with true.
// Unlike an [Examiner] it names no rule, and so is for applications as well as admins.
func (a *Archive) Allowed(ctx context.Context, caller Caller, q Question) ([]string, error) {
	v, err := a.current(ctx)
	if err != nil {
		return nil, err
	}
	record := a.newRecord("who", caller, v)
	logins, err := a.allowed(ctx, v, caller, q, record)
	return unless(logins, a.closeRecord(record, err))
}

func (a *Archive) allowed(ctx context.Context, v *view, caller Caller, q Question, record *audit.Record) ([]string, error) {
	if err := v.oversee(ctx, caller, "ask who has access"); err != nil {
		return nil, err
	}
	q.User = cmp.Or(caller.User, caller.App) // any name will do, because holders puts each user in its place
	asked, err := v.question(ctx, caller, q.Subject, a.options.Now())
	if err != nil {
		return nil, err
	}
	recordContext(record, asked.Context)
	if err := v.checkQuestion(caller, &q); err != nil {
		return nil, err
	}
	document, found := v.documentOf(&q, record)
	if !found {
		return nil, nil
	}
	holders, err := v.holders(ctx, caller.party(), asked, q.Action, &document)
	return Roster{Holders: holders}.Logins().Users, err
}
