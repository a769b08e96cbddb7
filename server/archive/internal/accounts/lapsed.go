package accounts

import (
	"context"
	"errors"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/auth"
)

// forgetLapsed deletes the sessions, tokens and passwords of users who are disabled, gone or no longer the same person,
// so that none works again. A suspension ends only sessions. Till then they are refused anyway, so it only logs.
func (s *Service) forgetLapsed(ctx context.Context, v *core.View) {
	enabled, err := s.enabledUsers(context.WithoutCancel(ctx), v)
	hasLapsed := func(user, person string) bool {
		is, known := enabled[user]
		return known && !is || !v.StillHolds(person, user)
	}
	err = errors.Join(err, s.endSessions(core.Caller{}, "revision", func(session auth.Session) bool { return hasLapsed(session.User, session.Person) }))
	err = errors.Join(err, s.endSessions(core.Caller{}, "suspension", func(session auth.Session) bool { return v.Suspended[session.User].ID != "" }))
	_, tokensErr := s.revoke(core.Caller{}, func(t Token) bool { return t.App == "" && hasLapsed(t.User, t.Person) })
	passwordsErr := s.deletePasswords(core.Caller{}, func(p auth.Password) bool { return hasLapsed(p.User, p.Person) })
	if err := errors.Join(err, tokensErr, passwordsErr); err != nil {
		s.Log.Error("the secrets of disabled users were not all deleted and recorded", "error", err)
	}
	if err := s.noteHolders(v); err != nil {
		s.Log.Error("it was not stored who holds each login", "error", err)
	}
}

// Forget deletes a user's tokens and password. It does not check who does it.
func (s *Service) Forget(by core.Caller, user string) error {
	_, err := s.revoke(by, func(t Token) bool { return t.App == "" && t.User == user })
	return errors.Join(err, s.deletePasswords(by, func(p auth.Password) bool { return p.User == user }))
}

// enabledUsers has an entry for each user who has a secret.
func (s *Service) enabledUsers(ctx context.Context, v *core.View) (map[string]bool, error) {
	var users []string
	for _, session := range s.sessions.Values() {
		users = append(users, session.User)
	}
	for _, password := range s.passwords.Values() {
		users = append(users, password.User)
	}
	for _, token := range s.tokens.Values() {
		users = append(users, token.User)
	}
	enabled := map[string]bool{}
	for _, user := range users {
		is, err := v.IsEnabled(ctx, user)
		if err != nil {
			return enabled, err
		}
		enabled[user] = is
	}
	return enabled, nil
}

// noteHolders gives a person to whatever was stored before its user had one, so that a later change can be seen.
func (s *Service) noteHolders(v *core.View) error {
	note := func(person *string, user string) bool {
		if *person != "" {
			return false
		}
		*person = v.PersonOf(user)
		return *person != ""
	}
	return errors.Join(
		s.tokens.Rewrite(func(t Token) (Token, bool) { changed := note(&t.Person, t.User); return t, changed }),
		s.passwords.Rewrite(func(p auth.Password) (auth.Password, bool) { changed := note(&p.Person, p.User); return p, changed }),
		s.sessions.Rewrite(func(n auth.Session) (auth.Session, bool) { changed := note(&n.Person, n.User); return n, changed }),
		s.Suspensions.Rewrite(func(n Suspension) (Suspension, bool) {
			before := n
			if logins := v.LoginsNow(n.Person, n.User); len(logins) == 1 {
				n.User = logins[0]
			}
			note(&n.Person, n.User)
			return n, n != before
		}),
	)
}
