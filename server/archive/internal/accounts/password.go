package accounts

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

// The length of a password, in characters.
const MinPassword, MaxPassword = 12, 256

// The refusals of [Service.ChangePassword]. Each is an [refusal.ErrInvalid].
var (
	ErrWrongPassword = refusal.New(refusal.ErrInvalid, "account.WrongPassword")
	ErrUnfitPassword = refusal.New(refusal.ErrInvalid, "account.UnfitPassword", MinPassword, MaxPassword)
	ErrThrottled     = refusal.New(refusal.ErrInvalid, "account.Throttled")
)

// SetPassword gives a user a password, and ends their sessions, but for that of whoever sets it. It does not check who that is.
func (s *Service) SetPassword(ctx context.Context, by core.Caller, user, password string) error {
	user = access.Login(user)
	person, err := s.checkActive(ctx, user)
	if err := cmp.Or(err, checkFit(password)); err != nil {
		return err
	}
	hash, err := auth.NewHash(ctx, password)
	if err != nil {
		return err
	}
	err = s.Together(func() error {
		if err := s.recordAccount("password", by, user); err != nil {
			return err
		}
		return s.passwords.Set(auth.Password{User: user, Hash: hash, Person: person})
	})
	if err != nil {
		return err
	}
	return s.endSessions(by, "password", func(session auth.Session) bool { return session.User == user && session.ID != by.Session })
}

// ChangePassword replaces the caller's own password, and ends their other sessions.
func (s *Service) ChangePassword(ctx context.Context, caller core.Caller, old, password string) error {
	if err := checkFit(password); err != nil {
		return err
	}
	stored, err := s.checkPassword(ctx, caller, old)
	if errors.Is(err, refusal.ErrInvalid) {
		return cmp.Or(s.recordFailure("password", caller, err), err)
	} else if err != nil {
		return err
	}
	hash, err := auth.NewHash(ctx, password)
	if err != nil {
		return err
	}
	err = s.Together(func() error {
		if err := s.recordAccount("password", caller, caller.User); err != nil {
			return err
		}
		done, err := s.passwords.Replace(stored, hash)
		if done {
			return nil
		}
		err = cmp.Or(err, ErrWrongPassword)
		return cmp.Or(s.recordFailure("password", caller, err), err)
	})
	if err != nil {
		return err
	}
	return s.endSessions(caller, "password", func(session auth.Session) bool { return session.User == caller.User && session.ID != caller.Session })
}

// deletePasswords records afterwards, because a full disk must not keep a password alive.
func (s *Service) deletePasswords(by core.Caller, match func(auth.Password) bool) error {
	return s.Together(func() error {
		passwords, err := s.passwords.Delete(match)
		for _, password := range passwords {
			err = errors.Join(err, s.recordAccount("password-delete", by, password.User))
		}
		return err
	})
}

// HasPassword reports whether the caller has a password to change.
func (s *Service) HasPassword(caller core.Caller) bool {
	_, found := s.passwords.Of(caller.User)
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
func (s *Service) checkPassword(ctx context.Context, claim core.Caller, password string) (auth.Password, error) {
	if err := s.Fresh(ctx); err != nil {
		return auth.Password{}, err
	}
	succeeded, allowed, err := s.throttle.Attempt(ctx, claim.User, claim.IP, s.Now())
	if !allowed {
		return auth.Password{}, cmp.Or(err, ErrThrottled)
	}
	stored, _ := s.passwords.Of(claim.User)
	right, err := stored.Hash.Matches(ctx, password)
	if right {
		stored.Person, right, err = s.holder(ctx, claim.User, stored.Person)
	}
	if !right {
		return auth.Password{}, cmp.Or(err, ErrWrongPassword)
	}
	return core.Unless(stored, succeeded())
}
