package archive

import (
	"context"

	"dopusk/data/access"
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
	return w.archive.setPassword(ctx, w.caller, user, password)
}

// Tokens lists the tokens, oldest first.
func (w *Workstation) Tokens() []Token { return w.archive.Tokens() }

// CreateToken makes a token for an application or for a user. Its secret cannot be had again.
func (w *Workstation) CreateToken(ctx context.Context, app, user string) (secret string, err error) {
	return w.archive.createToken(ctx, w.caller, Caller{App: app, User: user})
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
	return w.archive.recordToken("token-revoke", w.caller, revoked[0]) // afterwards, because a full disk must not keep a token alive
}
