package signin

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/labstack/echo/v4"
	"golang.org/x/oauth2"
)

const (
	callbackPath = "/signin/oidc/callback"
	tripSeconds  = 600
)

// A trip is one visit to the provider. The browser keeps it, so strangers take none of the server's memory.
type trip struct{ state, nonce, verifier, next string }

func (t trip) encode() string {
	return strings.Join([]string{t.state, t.nonce, t.verifier, base64.RawURLEncoding.EncodeToString([]byte(t.next))}, ".")
}

func decodeTrip(cookie string) trip {
	parts := strings.Split(cookie, ".")
	if len(parts) != 4 {
		return trip{}
	}
	next, _ := base64.RawURLEncoding.DecodeString(parts[3]) // whatever it gives is checked as any other next
	return trip{parts[0], parts[1], parts[2], string(next)}
}

func (s *service) leave(c echo.Context) error {
	t := trip{rand.Text(), rand.Text(), oauth2.GenerateVerifier(), localPath(c.QueryParam("next"))}
	provider, err := s.provider.discover(c.Request().Context(), s.Issuer)
	if err != nil {
		s.logRefusal(c.Request(), "oidc", err)
		return s.show(c, http.StatusServiceUnavailable, s.form(t.next, failedProvider))
	}
	s.site.setCookie(c, oidcCookie, t.encode(), tripSeconds)
	return c.Redirect(http.StatusSeeOther, s.client(provider).AuthCodeURL(t.state, oidc.Nonce(t.nonce), oauth2.S256ChallengeOption(t.verifier)))
}

func (s *service) comeBack(c echo.Context) error {
	t := decodeTrip(s.site.cookie(c.Request(), oidcCookie))
	s.site.dropCookie(c, oidcCookie)
	login, err := s.acceptCode(c.Request().Context(), t, c.QueryParams())
	if err != nil {
		return s.refuse(c, "oidc", err, s.form(t.next, failedOIDC))
	}
	return s.vouched(c, login, "oidc", t.next)
}

func (s *service) client(provider *oidc.Provider) *oauth2.Config {
	scopes := []string{oidc.ScopeOpenID, "profile"}
	if s.LoginClaim == "email" {
		scopes = append(scopes, "email")
	}
	return &oauth2.Config{ClientID: s.ClientID, ClientSecret: s.ClientSecret, Endpoint: provider.Endpoint(), RedirectURL: s.PublicURL + callbackPath, Scopes: scopes}
}

func (s *service) acceptCode(ctx context.Context, t trip, answer url.Values) (login string, err error) {
	switch {
	case t.state == "" || answer.Get("state") != t.state:
		return "", errors.New("the state is not the one that this browser left with")
	case answer.Has("error"):
		return "", fmt.Errorf("the provider answered %.100q", answer.Get("error"))
	}
	provider, err := s.provider.discover(ctx, s.Issuer)
	if err != nil {
		return "", err
	}
	ctx = oidc.ClientContext(ctx, providerClient)
	tokens, err := s.client(provider).Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(t.verifier))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok { // its text may quote the code
		return "", fmt.Errorf("the provider refused the code: status %d, %.100q", refusal.Response.StatusCode, refusal.ErrorCode)
	} else if err != nil {
		return "", err
	}
	signed, _ := tokens.Extra("id_token").(string)
	token, err := provider.Verifier(&oidc.Config{ClientID: s.ClientID}).Verify(ctx, signed)
	if err != nil {
		return "", err
	}
	if t.nonce == "" || token.Nonce != t.nonce {
		return "", errors.New("the nonce is not the one that this browser left with")
	}
	return s.loginOf(ctx, provider, token, tokens)
}
