package reading

import (
	"context"
	"errors"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
)

// A Verdict is the answer to one question among several.
type Verdict struct {
	Allow   bool
	Refusal error // why the question was not put to the policy
}

// DecideEach is like [Service.DecideBatch], but a bad question spoils only its own verdict, and a nil one
// is denied. It ends after the first verdict that isLast accepts. A failure of the policy or the log fails them all.
func (s *Service) DecideEach(ctx context.Context, caller core.Caller, qs []*Question, isLast func(Verdict) bool) ([]Verdict, error) {
	v, err := s.View(ctx)
	if err != nil {
		return nil, err
	}
	var verdicts []Verdict
	var records []*audit.Record
	now := s.Now()
	for _, q := range qs {
		var verdict Verdict
		if q != nil {
			record := new(audit.Record)
			switch err := s.decide(ctx, v, caller, q, now, record); {
			case err == nil:
				verdict.Allow, records = record.Result.Allow, append(records, record)
			case errors.Is(err, refusal.ErrInvalid), errors.Is(err, refusal.ErrForbidden):
				verdict.Refusal = err
			default:
				return nil, err
			}
		}
		if verdicts = append(verdicts, verdict); isLast(verdict) {
			break
		}
	}
	return core.Unless(verdicts, s.Audit.Append(records...))
}

// Can gives the actions that the user may do with the question's document, as a [Card] has them.
// A missing document and a hidden one have none.
func (s *Service) Can(ctx context.Context, caller core.Caller, q Question) ([]access.Action, error) {
	q.Action = access.Card
	can, err := core.Read(ctx, s.Core, "card", caller, q.Subject, func(r *core.Reader) ([]access.Action, error) {
		if err := CheckQuestion(r.View, caller, &q); err != nil {
			return nil, err
		}
		over := rowsOver(r.View, nil, r.Scopes, &q, r.Record)
		if !core.RecordRules(r.Record, over, access.Card) {
			return nil, refusal.ErrNotFound
		}
		return over.Can().List(), nil
	})
	if errors.Is(err, refusal.ErrNotFound) {
		return nil, nil
	}
	return can, err
}
