package accounts

import (
	"cmp"
	"context"
	"time"

	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/scope"
)

// A Route is what a token is shown for.
type Route struct {
	Name   string    // for the audit log
	Kind   scope.Set // 0 if it is only for tokens that have no scope
	Repeat bool      // the same request was admitted before, and has been counted
}

var errBadToken = refusal.New(refusal.ErrStranger, "token.Invalid")

// Admit returns the owner of a token, with the address and the request's id of the claim.
// A token that has expired, or whose user is disabled, is no better than a wrong one.
func (s *Service) Admit(ctx context.Context, claim core.Caller, secret string, route Route) (core.Caller, error) {
	if _, err := s.View(ctx); err != nil {
		return core.Caller{}, err
	}
	now := s.Now()
	token, found := s.tokens.Find(secret)
	if !found || token.IsExpired(now) {
		return core.Caller{}, errBadToken
	}
	if token.App == "" {
		if _, active, err := s.holder(ctx, token.User, token.Person); !active {
			return core.Caller{}, cmp.Or(err, errBadToken)
		}
	}
	caller := core.Caller{App: token.App, User: token.User, Auth: "token", MaxLabel: token.MaxLabel, IP: claim.IP, RequestID: claim.RequestID}
	if !route.Repeat {
		if err := s.chargeToken(caller, &token, now); err != nil {
			return core.Caller{}, err
		}
	}
	if !token.Scope.Admits(route.Kind) {
		return core.Caller{}, s.RecordRefusal(caller, refusal.New(refusal.ErrForbidden, "token.OutOfScope", token.Scope.String()), "token", token.ID, "route", route.Name)
	}
	return caller, nil
}

func (s *Service) chargeToken(caller core.Caller, token *Token, now time.Time) error {
	m := meterIn(&s.meters.tokens, token.ID, token.Rate, token.Rate)
	if m.use(now) {
		s.Go(s.storeLastUses)
	}
	if err := s.charge(m, caller, token.ID, now); err != nil {
		return err
	}
	return s.chargeUser(caller, now)
}

// chargeUser counts all of a user's tokens and sessions together.
func (s *Service) chargeUser(caller core.Caller, now time.Time) error {
	if caller.User == "" || s.userRate == 0 {
		return nil
	}
	const burstSeconds = 10
	return s.charge(meterIn(&s.meters.users, caller.User, s.userRate, burstSeconds*s.userRate), caller, "", now)
}

// charge records one refusal a minute, or a flood would fill the disk that the rate is there to spare.
func (s *Service) charge(m *meter, caller core.Caller, token string, now time.Time) error {
	if m.limiter == nil || m.limiter.AllowN(now, 1) {
		return nil
	}
	err := refusal.New(refusal.ErrTooFast, "token.TooFast", int(m.limiter.Limit()))
	if !m.refused.isDue(now) {
		return err
	}
	return s.RecordRefusal(caller, err, "token", token)
}

// storeLastUses loses nothing that matters if it fails.
func (s *Service) storeLastUses(context.Context) {
	if err := s.tokens.Rewrite(s.meters.withLastUse); err != nil {
		s.Log.Warn("it was not stored when the tokens were last used", "error", err)
	}
}
