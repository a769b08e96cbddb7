package accounts

import (
	"context"
	"errors"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/auth"
)

// forgetLapsed deletes the sessions, tokens and passwords of users who are disabled or gone, so that none works again
// when the user is enabled or the login is given to someone else. Till then they are refused anyway, so it only logs.
func (s *Service) forgetLapsed(ctx context.Context, v *core.View) {
	lapsed, err := s.lapsedUsers(context.WithoutCancel(ctx), v)
	err = errors.Join(err, s.endSessions(core.Caller{}, "revision", func(session auth.Session) bool { return lapsed[session.User] }))
	_, tokensErr := s.revoke(core.Caller{}, func(t Token) bool { return lapsed[t.User] })
	passwordsErr := s.Together(func() error {
		passwords, err := s.passwords.Delete(func(p auth.Password) bool { return lapsed[p.User] })
		for _, password := range passwords {
			err = errors.Join(err, s.recordAccount("password-delete", core.Caller{}, password.User))
		}
		return err
	})
	if err := errors.Join(err, tokensErr, passwordsErr); err != nil {
		s.Log.Error("the secrets of disabled users were not all deleted and recorded", "error", err)
	}
}

func (s *Service) lapsedUsers(ctx context.Context, v *core.View) (map[string]bool, error) {
	holders := append(s.sessions.Users(), s.passwords.Users()...)
	for _, token := range s.tokens.List() {
		if token.App == "" {
			holders = append(holders, token.User)
		}
	}
	lapsed := map[string]bool{}
	for _, user := range holders {
		standing, err := v.Standing(ctx, user)
		if err != nil {
			return lapsed, err
		}
		lapsed[user] = !standing.Active
	}
	return lapsed, nil
}
