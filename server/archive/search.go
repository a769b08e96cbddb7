package archive

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/server/internal/audit"
)

// Can gives the actions that the user may do with the question's document, as a [Card] has them.
// A missing document and a hidden one have none.
func (a *Archive) Can(ctx context.Context, caller Caller, q Question) ([]access.Action, error) {
	q.Action = access.Card
	can, err := asking(ctx, a, "card", caller, q.Subject, func(r *reader) ([]access.Action, error) {
		document, err := r.documentOf(caller, q, r.record)
		if err != nil {
			return nil, err
		}
		if document == nil || !recordRules(r.record, r.scopes[access.Card], document) {
			return nil, ErrNotFound
		}
		return slices.DeleteFunc(slices.Clone(access.Actions[:]), func(action access.Action) bool { return !r.scopes[action].Allows(document) }), nil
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
	document, err := v.documentOf(caller, q, record)
	if document == nil {
		return nil, err
	}
	holders, err := v.holders(ctx, asked, q.Action, document)
	return Roster{Holders: holders}.Logins().Users, err
}

// documentOf checks a question, notes it in the record, and returns the document that a decision would go by, or nil.
func (v *view) documentOf(caller Caller, q Question, record *audit.Record) (*access.Document, error) {
	if err := v.checkQuestion(caller, &q); err != nil {
		return nil, err
	}
	record.Input.Action, record.Input.Document = string(q.Action), classify.Parse(q.Document.Designation).Normal
	document, found := v.find(q.Document.Designation)
	switch {
	case q.Action == access.Register || !found && q.Described:
		detail(record, "label", q.Document.Label, "products", strings.Join(q.Document.Products, "|"))
		return new(v.Model.Classify(q.Document)), nil
	case found:
		return &document, nil
	}
	return nil, nil
}
