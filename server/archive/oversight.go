package archive

import (
	"context"
	"strings"
	"unicode"

	"dopusk/data/access"
	"dopusk/server/internal/auth"
)

// Status tells whether the workstation's revision is the newest.
func (w *Workstation) Status() Status { return w.archive.statusOf(w.view) }

// Review sums up one user's access as it is now.
func (w *Workstation) Review(ctx context.Context, user string) (Review, error) {
	review, err := w.archive.Review(ctx, user, Occasion{})
	r := w.archive.recordOf("review", w.caller, Subject{User: user}, w.view)
	return unless(review, w.archive.closeRecord(r, err))
}

// HasPassword reports whether the user has been given one.
func (w *Workstation) HasPassword(user string) bool {
	return w.archive.HasPassword(Caller{User: access.Login(user)})
}

// SetPassword gives a user a password, and ends their sessions, apart from the one that sets it.
func (w *Workstation) SetPassword(ctx context.Context, user, password string) error {
	a, user := w.archive, access.Login(user)
	if err := a.checkActive(ctx, user); err != nil {
		return refuse(ErrInvalid, "%v", err)
	}
	if err := checkFit(password); err != nil {
		return err
	}
	hash, err := auth.NewHash(ctx, password)
	if err != nil {
		return err
	}
	if err := a.recordAccount("password", w.caller, user); err != nil {
		return err
	}
	if err := a.accounts.passwords.Set(auth.Password{User: user, Hash: hash}); err != nil {
		return err
	}
	return a.endSessions(w.caller, "password", func(s auth.Session) bool { return s.User == user && s.ID != w.caller.Session })
}

// Tokens lists the tokens, oldest first.
func (w *Workstation) Tokens() []Token { return w.archive.Tokens() }

// CreateToken makes a token for an application or for a user. Its secret cannot be had again.
func (w *Workstation) CreateToken(ctx context.Context, app, user string) (secret string, err error) {
	token := Token{App: strings.TrimSpace(app), User: access.Login(user), Created: w.archive.options.Now().UTC()}
	switch {
	case (token.App == "") == (token.User == ""):
		return "", refuse(ErrInvalid, "a token belongs to either an application or a user")
	case strings.ContainsFunc(token.App, unicode.IsControl):
		return "", refuse(ErrInvalid, "%q holds a control character", token.App)
	case token.User != "":
		if err := w.archive.checkActive(ctx, token.User); err != nil {
			return "", refuse(ErrInvalid, "%v", err)
		}
	}
	if secret, err = w.archive.tokens.Create(token); err != nil {
		return "", err
	}
	token, _ = w.archive.tokens.Find(secret)
	return unless(secret, w.recordToken("token-create", token)) // a secret that nobody was told opens nothing
}

// RevokeToken ends the token with that id.
func (w *Workstation) RevokeToken(id string) error {
	revoked, err := w.archive.tokens.Revoke(func(t Token) bool { return t.ID == id })
	if err != nil {
		return err
	}
	if len(revoked) == 0 {
		return refuse(ErrNotFound, "there is no such token")
	}
	return w.recordToken("token-revoke", revoked[0]) // afterwards, because a full disk must not keep a token alive
}

func (w *Workstation) recordToken(event string, token Token) error {
	return w.archive.recordAccount(event, w.caller, token.User, "token", token.ID, "app", token.App)
}
