package archive

import (
	"context"
	"errors"

	"dopusk/server/internal/audit"
)

// A Verdict is the answer to one question among several.
type Verdict struct {
	Allow   bool
	Refusal error // why the question was not put to the policy
}

// DecideEach is like [Archive.DecideBatch], but a bad question spoils only its own verdict, and a nil one
// is denied. It ends after the first verdict that isLast accepts. A failure of the policy or the log fails them all.
func (a *Archive) DecideEach(ctx context.Context, caller Caller, qs []*Question, isLast func(Verdict) bool) ([]Verdict, error) {
	v, err := a.current(ctx)
	if err != nil {
		return nil, err
	}
	var verdicts []Verdict
	var records []*audit.Record
	now := a.options.Now()
	for _, q := range qs {
		var verdict Verdict
		if q != nil {
			record := new(audit.Record)
			switch err := a.decide(ctx, v, caller, q, now, record); {
			case err == nil:
				verdict.Allow, records = record.Result.Allow, append(records, record)
			case errors.Is(err, ErrInvalid), errors.Is(err, ErrForbidden):
				verdict.Refusal = err
			default:
				return nil, err
			}
		}
		if verdicts = append(verdicts, verdict); isLast(verdict) {
			break
		}
	}
	return unless(verdicts, a.audit.Append(records...))
}
