package archive

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/server/internal/auth"
)

// accounts are what lets people in without a token.
type accounts struct {
	passwords *auth.Passwords
	sessions  *auth.Sessions
	throttle  *auth.Throttle
}

func openAccounts(options Options) (accounts, error) {
	passwords, err := auth.OpenPasswords(options.State)
	if err != nil {
		return accounts{}, err
	}
	sessions, err := auth.OpenSessions(options.State, auth.Lifetime{
		Idle: cmp.Or(options.SessionIdle, 2*time.Hour), Max: cmp.Or(options.SessionMax, 12*time.Hour),
	})
	if err != nil {
		return accounts{}, errors.Join(err, passwords.Close())
	}
	return accounts{passwords, sessions, auth.NewThrottle()}, nil
}

func (c accounts) close() error { return errors.Join(c.sessions.Close(), c.passwords.Close()) }

var errNotSignedIn = refuse(ErrStranger, "the login or the password is wrong")

// SignIn returns the secret of a new session, if the password is that of the user whom the caller claims to be.
// It refuses with [ErrThrottled], or else with one and the same [ErrStranger].
func (a *Archive) SignIn(ctx context.Context, claim Caller, password string) (secret string, err error) {
	claim.User, claim.Auth = access.Login(strings.TrimSpace(claim.User)), "password"
	stored, err := a.checkPassword(ctx, claim, password)
	switch {
	case errors.Is(err, ErrThrottled):
		return "", cmp.Or(a.recordFailure("sign-in", claim, err), err)
	case errors.Is(err, ErrWrongPassword):
		return "", cmp.Or(a.recordFailure("sign-in", claim, err), errNotSignedIn)
	case err != nil:
		return "", err
	}
	id, secret, err := a.startSession(claim)
	if err == nil && !a.accounts.passwords.InForce(stored) { // whoever replaced it meanwhile may have missed this session
		return "", cmp.Or(a.endSessions(Caller{}, "password", func(s auth.Session) bool { return s.ID == id }), errNotSignedIn)
	}
	return secret, err
}

// SignInVouched is [Archive.SignIn] for a user whom the authority in claim.Auth has vouched for. It checks no proof.
func (a *Archive) SignInVouched(ctx context.Context, claim Caller) (secret string, err error) {
	given := claim.User
	claim.User = access.Login(given)
	active, err := a.isActive(ctx, claim.User)
	if err != nil {
		return "", err
	}
	isLookalike := strings.ToUpper(claim.User) != strings.ToUpper(given) //nolint:staticcheck // EqualFold takes a Kelvin sign for k, and the authority does not
	if !active || isLookalike {
		err := refuse(ErrStranger, "the rules have no user %q who is not disabled", given)
		return "", cmp.Or(a.recordFailure("sign-in", claim, err), err)
	}
	_, secret, err = a.startSession(claim)
	return secret, err
}

// RecordFailedSignIn notes that a proof from an authority was refused.
func (a *Archive) RecordFailedSignIn(claim Caller, cause error) error {
	return a.recordFailure("sign-in", claim, cause)
}

func (a *Archive) startSession(caller Caller) (id, secret string, err error) {
	id, secret, err = a.accounts.sessions.Create(auth.Session{User: caller.User, Auth: caller.Auth, IP: caller.IP, Created: a.options.Now().UTC()})
	if err == nil {
		err = a.recordAccount("sign-in", caller, caller.User, "auth", caller.Auth, "session", id)
	}
	if err != nil {
		return "", "", err
	}
	return id, secret, nil
}

func (a *Archive) isActive(ctx context.Context, user string) (bool, error) {
	v, err := a.current(ctx)
	if err != nil || !v.hasUser(user) { // so strangers' logins stay out of the cache
		return false, err
	}
	standing, err := v.standing(ctx, user)
	return standing.Active, err
}

func (v *view) hasUser(user string) bool { return v.Model.Defines(access.ID{Kind: "user", ID: user}) }

func (a *Archive) recordAccount(event string, caller Caller, user string, details ...string) error {
	r := a.newRecord(event, caller, a.view.Load())
	r.Input.User = user
	detail(r, details...)
	return a.commitRecord(r)
}

// recordFailure keeps to a budget, because a stranger can cause it.
func (a *Archive) recordFailure(event string, claim Caller, cause error) error {
	unrecorded, may := a.accounts.throttle.MayRecord(claim.IP, a.options.Now())
	if !may {
		return nil
	}
	v := a.view.Load()
	r := a.newRecord(event, Caller{IP: claim.IP, RequestID: claim.RequestID}, v)
	if v != nil && v.hasUser(claim.User) { // any other login may be a password in the wrong field
		r.Input.User = claim.User
	}
	detail(r, "auth", claim.Auth, "session", claim.Session)
	if unrecorded > 0 {
		detail(r, "unrecorded", strconv.Itoa(unrecorded))
	}
	r.Result.Error = clip(cause.Error())
	return a.audit.Append(r)
}
