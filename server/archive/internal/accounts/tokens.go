package accounts

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

// A Token is what is known of a token, which is not its secret.
type Token = auth.Token

// CreateToken makes a token for an application or for a user. It does not check who makes it.
func (s *Service) CreateToken(ctx context.Context, by, owner core.Caller) (secret string, err error) {
	owner = core.Caller{App: strings.TrimSpace(owner.App), User: access.Login(owner.User)}
	switch {
	case (owner.App == "") == (owner.User == ""):
		err = refusal.New(refusal.ErrInvalid, "token.Owner")
	case strings.ContainsFunc(owner.App, unicode.IsControl):
		err = refusal.New(refusal.ErrInvalid, "token.BadName", owner.App)
	case owner.User != "":
		err = s.checkActive(ctx, owner.User)
	}
	if err != nil {
		return "", err
	}
	err = s.Together(func() (err error) {
		if secret, err = s.tokens.Create(Token{App: owner.App, User: owner.User, Created: s.Now().UTC()}); err != nil {
			return err
		}
		token, _ := s.tokens.Find(secret)
		return s.recordToken("token-create", by, token)
	})
	return core.Unless(secret, err) // a secret that nobody was told opens nothing
}

func (s *Service) recordToken(event string, by core.Caller, token Token) error {
	return s.recordAccount(event, by, token.User, "token", token.ID, "app", token.App)
}

// ListTokens returns the oldest first.
func (s *Service) ListTokens() []Token { return s.tokens.List() }

// RevokeTokens ends the token whose id or secret is which.ID, and all those of which.App and of which.User.
func (s *Service) RevokeTokens(which Token) ([]Token, error) {
	if token, isSecret := s.tokens.Find(which.ID); isSecret {
		which.ID = token.ID
	}
	revoked, err := s.revoke(core.Caller{}, func(t Token) bool {
		return t.ID == which.ID || t.App != "" && t.App == which.App || t.User != "" && t.User == access.Login(which.User)
	})
	if err == nil && len(revoked) == 0 {
		return nil, errors.New("there is no such token: `dopusk token list` shows those that there are")
	}
	return core.Unless(revoked, err)
}

// RevokeToken ends the token with that id. It does not check who ends it.
func (s *Service) RevokeToken(by core.Caller, id string) error {
	revoked, err := s.revoke(by, func(t Token) bool { return t.ID == id })
	if err == nil && len(revoked) == 0 {
		return refusal.New(refusal.ErrNotFound, "token.NotFound")
	}
	return err
}

// revoke records afterwards, because a full disk must not keep a token alive.
func (s *Service) revoke(by core.Caller, match func(Token) bool) (revoked []Token, err error) {
	err = s.Together(func() (err error) {
		revoked, err = s.tokens.Revoke(match)
		for _, token := range revoked {
			if err := s.recordToken("token-revoke", by, token); err != nil {
				return fmt.Errorf("the tokens are revoked, but %w", err)
			}
		}
		return err
	})
	return revoked, err
}

// Authenticate returns the owner of a token. A token of a disabled user is no better than a wrong one.
func (s *Service) Authenticate(ctx context.Context, secret string) (core.Caller, error) {
	v, err := s.View(ctx)
	if err != nil {
		return core.Caller{}, err
	}
	token, valid := s.tokens.Find(secret)
	if valid && token.App == "" {
		standing, err := v.Standing(ctx, token.User)
		if err != nil {
			return core.Caller{}, err
		}
		valid = standing.Active
	}
	if !valid {
		return core.Caller{}, refusal.New(refusal.ErrStranger, "token.Invalid")
	}
	return core.Caller{App: token.App, User: token.User, Auth: "token"}, nil
}
