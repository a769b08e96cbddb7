// Package accounts holds tokens, passwords and sessions, and signing in.
package accounts

import (
	"context"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

// A Service keeps the secrets by which callers prove who they are.
type Service struct {
	*core.Core
	tokens    *auth.Tokens
	passwords *auth.Passwords
	sessions  *auth.Sessions
	throttle  *auth.Throttle
}

// New subscribes to the revisions, each of which may disable someone.
func New(c *core.Core, lifetime auth.Lifetime) *Service {
	s := &Service{
		Core: c, tokens: &auth.Tokens{Table: c.Tokens}, passwords: &auth.Passwords{Table: c.Passwords},
		sessions: &auth.Sessions{Table: c.Sessions, Lifetime: lifetime}, throttle: auth.NewThrottle(),
	}
	// The old rules are heeded again for a sign-in that was under way when they came.
	c.Subscribe(core.Subscriber{Leaving: s.forgetLapsed, Entered: s.forgetLapsed})
	return s
}

func (s *Service) isActive(ctx context.Context, user string) (bool, error) {
	v, err := s.View(ctx)
	if err != nil || !v.HasUser(user) { // so strangers' logins stay out of the cache
		return false, err
	}
	standing, err := v.Standing(ctx, user)
	return standing.Active, err
}

func (s *Service) recordAccount(event string, caller core.Caller, user string, details ...string) error {
	r := s.NewRecord(event, caller, s.Loaded())
	r.Input.User = user
	core.Detail(r, details...)
	return s.CommitRecord(r)
}

func (s *Service) checkActive(ctx context.Context, user string) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	if err := v.CheckDefined(access.ID{Kind: "user", ID: user}); err != nil {
		return refusal.From(refusal.ErrInvalid, err)
	}
	standing, err := v.Standing(ctx, user)
	if err == nil && !standing.Active {
		return refusal.New(refusal.ErrInvalid, "account.Disabled", user)
	}
	return err
}
