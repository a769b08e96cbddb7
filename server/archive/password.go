package archive

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"dopusk/data/access"
	"dopusk/server/internal/auth"
)

// The length of a password, in characters.
const MinPassword, MaxPassword = 12, 256

// The refusals of [Archive.ChangePassword]. Each is an [ErrInvalid].
var (
	ErrWrongPassword = refuse(ErrInvalid, "the password is wrong")
	ErrUnfitPassword = refuse(ErrInvalid, "a password must have from %d to %d characters, and no control character", MinPassword, MaxPassword)
	ErrThrottled     = refuse(ErrInvalid, "too many wrong passwords: wait a minute")
)

// SetPassword gives a user a password, and ends their sessions.
func (a *Archive) SetPassword(ctx context.Context, user, password string) error {
	return a.setPassword(ctx, Caller{}, user, password)
}

// setPassword spares the session of whoever sets it.
func (a *Archive) setPassword(ctx context.Context, by Caller, user, password string) error {
	user = access.Login(user)
	if err := cmp.Or(a.checkActive(ctx, user), checkFit(password)); err != nil {
		return err
	}
	hash, err := auth.NewHash(ctx, password)
	if err != nil {
		return err
	}
	if err := a.recordAccount("password", by, user); err != nil {
		return err
	}
	if err := a.accounts.passwords.Set(auth.Password{User: user, Hash: hash}); err != nil {
		return err
	}
	return a.endSessions(by, "password", func(s auth.Session) bool { return s.User == user && s.ID != by.Session })
}

// ChangePassword replaces the caller's own password, and ends their other sessions.
func (a *Archive) ChangePassword(ctx context.Context, caller Caller, old, password string) error {
	if err := checkFit(password); err != nil {
		return err
	}
	stored, err := a.checkPassword(ctx, caller, old)
	if errors.Is(err, ErrInvalid) {
		return cmp.Or(a.recordFailure("password", caller, err), err)
	} else if err != nil {
		return err
	}
	hash, err := auth.NewHash(ctx, password)
	if err != nil {
		return err
	}
	if err := a.recordAccount("password", caller, caller.User); err != nil {
		return err
	}
	if done, err := a.accounts.passwords.Replace(stored, hash); !done {
		err = cmp.Or(err, ErrWrongPassword)
		return cmp.Or(a.recordFailure("password", caller, err), err)
	}
	return a.endSessions(caller, "password", func(s auth.Session) bool { return s.User == caller.User && s.ID != caller.Session })
}

// HasPassword reports whether the caller has a password to change.
func (a *Archive) HasPassword(caller Caller) bool {
	_, found := a.accounts.passwords.Of(caller.User)
	return found
}

func checkFit(password string) error {
	length := utf8.RuneCountInString(password)
	if length < MinPassword || length > MaxPassword || !utf8.ValidString(password) || strings.ContainsFunc(password, unicode.IsControl) {
		return ErrUnfitPassword
	}
	return nil
}

// checkPassword looks at the user only once the password is right, so every wrong attempt takes the same work.
func (a *Archive) checkPassword(ctx context.Context, claim Caller, password string) (auth.Password, error) {
	succeeded, allowed := a.accounts.throttle.Attempt(claim.User, claim.IP, a.options.Now())
	if !allowed {
		return auth.Password{}, ErrThrottled
	}
	stored, _ := a.accounts.passwords.Of(claim.User)
	right, err := stored.Hash.Matches(ctx, password)
	if right {
		right, err = a.isActive(ctx, claim.User)
	}
	if !right {
		return auth.Password{}, cmp.Or(err, ErrWrongPassword)
	}
	succeeded()
	return stored, nil
}
