package accounts

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"strconv"
	"strings"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

var errNotSignedIn = refusal.New(refusal.ErrStranger, "account.NotSignedIn")

// SignIn returns the secret of a new session, if the password is that of the user whom the caller claims to be.
// It refuses with [ErrThrottled], or else with one and the same [refusal.ErrStranger].
func (s *Service) SignIn(ctx context.Context, claim core.Caller, password string) (secret string, err error) {
	claim.User, claim.Auth = access.Login(strings.TrimSpace(claim.User)), "password"
	stored, err := s.checkPassword(ctx, claim, password)
	switch {
	case errors.Is(err, ErrThrottled):
		return "", cmp.Or(s.recordFailure("sign-in", claim, err), err)
	case errors.Is(err, ErrWrongPassword):
		return "", cmp.Or(s.recordFailure("sign-in", claim, err), errNotSignedIn)
	case err != nil:
		return "", err
	}
	id, secret, err := s.startSession(claim, stored.Person)
	if err == nil && !s.passwords.InForce(stored) { // whoever replaced it meanwhile may have missed this session
		return "", cmp.Or(s.endSessions(core.Caller{}, "password", func(session auth.Session) bool { return session.ID == id }), errNotSignedIn)
	}
	return secret, err
}

// SignInVouched is [Service.SignIn] for a user whom the authority in claim.Auth has vouched for. It checks no proof.
func (s *Service) SignInVouched(ctx context.Context, claim core.Caller) (secret string, err error) {
	given := claim.User
	claim.User = access.Login(given)
	person, active, err := s.holder(ctx, claim.User, "")
	if err != nil {
		return "", err
	}
	isLookalike := strings.ToUpper(claim.User) != strings.ToUpper(given) //nolint:staticcheck // EqualFold takes a Kelvin sign for k, and the authority does not
	if !active || isLookalike {
		err := refusal.New(refusal.ErrStranger, "account.NoActiveUser", given)
		return "", cmp.Or(s.recordFailure("sign-in", claim, err), err)
	}
	_, secret, err = s.startSession(claim, person)
	return secret, err
}

// IsFirstUse reports whether no server has been shown an authority's proof lately, and remembers it.
func (s *Service) IsFirstUse(ctx context.Context, proof []byte) (bool, error) {
	return s.throttle.IsFirst(ctx, sha256.Sum256(proof))
}

// RecordFailedSignIn notes that a proof from an authority was refused.
func (s *Service) RecordFailedSignIn(claim core.Caller, cause error) error {
	return s.recordFailure("sign-in", claim, cause)
}

func (s *Service) startSession(caller core.Caller, person string) (id, secret string, err error) {
	id, secret, err = s.sessions.Create(auth.Session{User: caller.User, Person: person, Auth: caller.Auth, IP: caller.IP, Created: s.Now().UTC()})
	if err == nil {
		err = s.recordAccount("sign-in", caller, caller.User, "auth", caller.Auth, "session", id)
	}
	if err != nil {
		return "", "", err
	}
	return id, secret, nil
}

// recordFailure keeps to a budget, because a stranger can cause it.
func (s *Service) recordFailure(event string, claim core.Caller, cause error) error {
	unrecorded, may := s.throttle.MayRecord(claim.IP, s.Now())
	if !may {
		return nil
	}
	v := s.Loaded()
	r := s.NewRecord(event, core.Caller{IP: claim.IP, RequestID: claim.RequestID}, v)
	if v != nil && v.HasUser(claim.User) { // any other login may be a password in the wrong field
		r.Input.User = claim.User
	}
	core.Detail(r, "auth", claim.Auth, "session", claim.Session)
	if unrecorded > 0 {
		core.Detail(r, "unrecorded", strconv.Itoa(unrecorded))
	}
	r.Result.Error = core.Clip(cause.Error())
	return s.Audit.Append(r)
}
