package archive

import (
	"context"
	"errors"

	"dopusk/server/internal/auth"
)

// forgetLapsed deletes the sessions, tokens and passwords of users who are disabled or gone, so that none works again
// when the user is enabled or the login is given to someone else. Till then they are refused anyway, so it only logs.
func (a *Archive) forgetLapsed(ctx context.Context, v *view) {
	lapsed, err := a.lapsedUsers(context.WithoutCancel(ctx), v)
	err = errors.Join(err, a.endSessions(Caller{}, "revision", func(s auth.Session) bool { return lapsed[s.User] }))
	tokens, tokensErr := a.tokens.Revoke(func(t Token) bool { return lapsed[t.User] })
	passwords, passwordsErr := a.accounts.passwords.Delete(func(p auth.Password) bool { return lapsed[p.User] })
	for _, token := range tokens {
		err = errors.Join(err, a.recordToken("token-revoke", Caller{}, token))
	}
	for _, password := range passwords {
		err = errors.Join(err, a.recordAccount("password-delete", Caller{}, password.User))
	}
	if err := errors.Join(err, tokensErr, passwordsErr); err != nil {
		a.options.Log.Error("the secrets of disabled users were not all deleted and recorded", "error", err)
	}
}

func (a *Archive) lapsedUsers(ctx context.Context, v *view) (map[string]bool, error) {
	holders := append(a.accounts.sessions.Users(), a.accounts.passwords.Users()...)
	for _, token := range a.tokens.List() {
		if token.App == "" {
			holders = append(holders, token.User)
		}
	}
	lapsed := map[string]bool{}
	for _, user := range holders {
		standing, err := v.standing(ctx, user)
		if err != nil {
			return lapsed, err
		}
		lapsed[user] = !standing.Active
	}
	return lapsed, nil
}
