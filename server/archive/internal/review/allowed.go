package review

import (
	"cmp"
	"context"

	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/internal/audit"
)

// Allowed gives, in order, the login of everyone for whom a decision would answer this caller with true.
// Unlike an [Examiner] it names no rule, and so is for applications as well as admins.
func (s *Service) Allowed(ctx context.Context, caller core.Caller, q reading.Question) ([]string, error) {
	v, err := s.View(ctx)
	if err != nil {
		return nil, err
	}
	record := s.NewRecord("who", caller, v)
	logins, err := s.allowed(ctx, v, caller, q, record)
	return core.Unless(logins, s.CloseRecord(record, err))
}

func (s *Service) allowed(ctx context.Context, v *core.View, caller core.Caller, q reading.Question, record *audit.Record) ([]string, error) {
	if err := v.Oversee(ctx, caller, "refusal.ToAskWho"); err != nil {
		return nil, err
	}
	q.User = cmp.Or(caller.User, caller.App) // any name will do, because findHolders puts each user in its place
	asked, err := v.Question(ctx, caller, q.Subject, s.Now())
	if err != nil {
		return nil, err
	}
	core.RecordContext(record, asked.Context)
	if err := reading.CheckQuestion(v, caller, &q); err != nil {
		return nil, err
	}
	document, found := reading.DocumentOf(v, &q, record)
	if !found {
		return nil, nil
	}
	holders, err := findHolders(ctx, v, caller, asked, q.Action, &document)
	return Roster{Holders: holders}.Logins().Users, err
}
