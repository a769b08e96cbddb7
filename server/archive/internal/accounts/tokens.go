package accounts

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

// A Token is what is known of a token, which is not its secret.
type Token = auth.Token

// CreateToken makes a token for an application or for a user. It does not check who makes it.
func (s *Service) CreateToken(ctx context.Context, by, owner core.Caller, limits auth.Limits) (secret string, err error) {
	var person string
	owner = core.Caller{App: strings.TrimSpace(owner.App), User: access.Login(owner.User)}
	switch {
	case (owner.App == "") == (owner.User == ""):
		err = refusal.New(refusal.ErrInvalid, "token.Owner")
	case strings.ContainsFunc(owner.App, unicode.IsControl):
		err = refusal.New(refusal.ErrInvalid, "token.BadName", owner.App)
	case owner.User != "":
		person, err = s.checkActive(ctx, owner.User)
	}
	if err == nil {
		err = s.checkLimits(ctx, limits)
	}
	if err != nil {
		return "", err
	}
	err = s.Together(func() (err error) {
		if secret, err = s.tokens.Create(Token{App: owner.App, User: owner.User, Created: s.Now().UTC(), Person: person, Limits: limits}); err != nil {
			return err
		}
		token, _ := s.tokens.Find(secret)
		return s.recordToken("token-create", by, token)
	})
	return core.Unless(secret, err) // a secret that nobody was told opens nothing
}

func (s *Service) checkLimits(ctx context.Context, l auth.Limits) error {
	switch {
	case l.IsExpired(s.Now()):
		return refusal.New(refusal.ErrInvalid, "token.PastExpiry", l.Expires.Format(time.RFC3339))
	case l.Rate < 0:
		return refusal.New(refusal.ErrInvalid, "token.BadRate")
	case l.MaxLabel == "":
		return nil
	}
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	if err := v.CheckDefined(access.ID{Kind: "label", ID: l.MaxLabel}); err != nil {
		return refusal.From(refusal.ErrInvalid, err)
	}
	return nil
}

func (s *Service) recordToken(event string, by core.Caller, token Token) error {
	details := []string{"token", token.ID, "app", token.App, "scope", token.Scope.String(), "max_label", token.MaxLabel}
	if !token.Expires.IsZero() {
		details = append(details, "expires", token.Expires.UTC().Format(time.RFC3339))
	}
	if token.Rate > 0 {
		details = append(details, "rate", strconv.Itoa(token.Rate))
	}
	return s.recordAccount(event, by, token.User, details...)
}

// ListTokens returns the oldest first.
func (s *Service) ListTokens() []Token {
	tokens := s.tokens.List()
	for i := range tokens {
		tokens[i], _ = s.meters.withLastUse(tokens[i])
	}
	return tokens
}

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
			s.meters.tokens.Delete(token.ID)
			if err := s.recordToken("token-revoke", by, token); err != nil {
				return fmt.Errorf("the tokens are revoked, but %w", err)
			}
		}
		return err
	})
	return revoked, err
}
