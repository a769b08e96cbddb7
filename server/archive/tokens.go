package archive

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"dopusk/data/access"
	"dopusk/server/internal/auth"
)

// A Token is what is known of a token, which is not its secret.
type Token = auth.Token

// CreateToken makes a token for an application or for a user. Its secret cannot be had again.
func (a *Archive) CreateToken(ctx context.Context, owner Caller) (secret string, err error) {
	return a.createToken(ctx, Caller{}, owner)
}

func (a *Archive) createToken(ctx context.Context, by, owner Caller) (secret string, err error) {
	owner = Caller{App: strings.TrimSpace(owner.App), User: access.Login(owner.User)}
	switch {
	case (owner.App == "") == (owner.User == ""):
		err = refuse(ErrInvalid, "a token belongs to either an application or a user")
	case strings.ContainsFunc(owner.App, unicode.IsControl):
		err = refuse(ErrInvalid, "the name %q holds a control character", owner.App)
	case owner.User != "":
		err = a.checkActive(ctx, owner.User)
	}
	if err != nil {
		return "", err
	}
	secret, err = a.tokens.Create(Token{App: owner.App, User: owner.User, Created: a.options.Now().UTC()})
	if err != nil {
		return "", err
	}
	token, _ := a.tokens.Find(secret)
	return unless(secret, a.recordToken("token-create", by, token)) // a secret that nobody was told opens nothing
}

func (a *Archive) recordToken(event string, by Caller, token Token) error {
	return a.recordAccount(event, by, token.User, "token", token.ID, "app", token.App)
}

func (a *Archive) checkActive(ctx context.Context, user string) error {
	v, err := a.current(ctx)
	if err != nil {
		return err
	}
	if err := v.checkDefined(access.ID{Kind: "user", ID: user}); err != nil {
		return refuse(ErrInvalid, "%v", err)
	}
	standing, err := v.standing(ctx, user)
	if err == nil && !standing.Active {
		return refuse(ErrInvalid, "the user %q is disabled", user)
	}
	return err
}

// Tokens lists the tokens, oldest first.
func (a *Archive) Tokens() []Token { return a.tokens.List() }

// RevokeTokens ends the token whose id or secret is which.ID, and all those of which.App and of which.User.
func (a *Archive) RevokeTokens(which Token) ([]Token, error) {
	if token, isSecret := a.tokens.Find(which.ID); isSecret {
		which.ID = token.ID
	}
	revoked, err := a.tokens.Revoke(func(t Token) bool {
		return t.ID == which.ID || t.App != "" && t.App == which.App || t.User != "" && t.User == access.Login(which.User)
	})
	if err == nil && len(revoked) == 0 {
		return nil, errors.New("there is no such token: `dopusk token list` shows those that there are")
	}
	for _, token := range revoked { // afterwards, because a full disk must not keep a token alive
		if err := a.recordToken("token-revoke", Caller{}, token); err != nil {
			return nil, fmt.Errorf("the tokens are revoked, but %w", err)
		}
	}
	return revoked, err
}
