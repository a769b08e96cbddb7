// Package accounts holds tokens, passwords and sessions, and signing in.
package accounts

import (
	"cmp"
	"context"

	"dopusk/bundles"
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
	meters    meters
	userRate  int // requests a second; 0 is no limit
	origin    bundles.Origin
}

// New subscribes to the revisions, each of which may disable someone.
func New(c *core.Core, origin bundles.Origin, lifetime auth.Lifetime, userRate int) *Service {
	s := &Service{
		Core: c, tokens: &auth.Tokens{Table: c.Tokens}, passwords: &auth.Passwords{Table: c.Passwords},
		sessions: &auth.Sessions{Table: c.Sessions, Lifetime: lifetime}, throttle: auth.NewThrottle(cmp.Or(c.Ledger, auth.NewLedger())), userRate: userRate, origin: origin,
	}
	// The old rules are heeded again for a sign-in that was under way when they came.
	c.Subscribe(core.Subscriber{Leaving: s.forgetLapsed, Entered: s.forgetLapsed})
	return s
}

// holder tells who holds a login, and whether they are active and are the person, if one is given, who once held it.
func (s *Service) holder(ctx context.Context, user, once string) (person string, active bool, err error) {
	v, err := s.View(ctx)
	if err != nil || !v.StillHolds(once, user) { // so strangers' logins stay out of the cache too
		return "", false, err
	}
	standing, err := v.Standing(ctx, user)
	return v.PersonOf(user), standing.Active, err
}

func (s *Service) recordAccount(event string, caller core.Caller, user string, details ...string) error {
	r := s.NewRecord(event, caller, s.Loaded())
	r.Input.User = user
	core.Detail(r, details...)
	return s.CommitRecord(r)
}

// checkActive returns who holds the login.
func (s *Service) checkActive(ctx context.Context, user string) (person string, err error) {
	v, err := s.View(ctx)
	if err != nil {
		return "", err
	}
	if err := v.CheckDefined(access.ID{Kind: "user", ID: user}); err != nil {
		return "", refusal.From(refusal.ErrInvalid, err)
	}
	if _, suspended := v.Suspended[user]; suspended {
		return "", refusal.New(refusal.ErrInvalid, "suspension.InForce", user)
	}
	standing, err := v.Standing(ctx, user)
	if err == nil && !standing.Active {
		return "", refusal.New(refusal.ErrInvalid, "account.Disabled", user)
	}
	return v.PersonOf(user), err
}
