package signin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// claims are what a provider says of a person.
type claims map[string]any

// loginOf asks UserInfo for what the ID token lacks: in the code flow a provider may keep the profile there (OpenID Connect Core, 5.4).
func (s *service) loginOf(ctx context.Context, provider *oidc.Provider, token *oidc.IDToken, grant *oauth2.Token) (string, error) {
	var said claims
	if err := token.Claims(&said); err != nil {
		return "", err
	}
	if party, named := said["azp"]; named && party != s.ClientID {
		return "", fmt.Errorf("the ID token was issued to the client %v", party)
	}
	isWhole := said[s.LoginClaim] != nil && (s.LoginClaim != "email" || said["email_verified"] != nil)
	if isWhole || provider.UserInfoEndpoint() == "" {
		return s.loginIn(said, "the ID token")
	}
	said, err := askUserInfo(ctx, provider, token.Subject, grant)
	if err != nil {
		return "", err
	}
	return s.loginIn(said, "UserInfo")
}

// askUserInfo checks the subject, which alone ties the answer to the ID token and its nonce (5.3.2).
func askUserInfo(ctx context.Context, provider *oidc.Provider, subject string, grant *oauth2.Token) (said claims, err error) {
	info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(grant))
	if err != nil { // its text has the provider's answer, which may quote the token
		return nil, fmt.Errorf("UserInfo cannot be had: %.200q", strings.ReplaceAll(err.Error(), grant.AccessToken, "…"))
	}
	if subject == "" || info.Subject != subject {
		return nil, errors.New("UserInfo is of another subject than the ID token")
	}
	err = info.Claims(&said)
	return said, err
}

// loginIn takes all from one source, so that one address is never verified by word of another.
func (s *service) loginIn(said claims, source string) (string, error) {
	name, _ := said[s.LoginClaim].(string)
	switch {
	case name == "":
		return "", fmt.Errorf("%s has no text in the claim %q", source, s.LoginClaim)
	case s.LoginClaim == "email" && said["email_verified"] != true:
		return "", fmt.Errorf("the provider has not verified the address %q", name)
	case len(s.LoginDomains) == 0:
		return name, nil
	}
	// A name with no domain is refused too: bob and bob@example.org may be two people there.
	login, domain, _ := strings.Cut(name, "@")
	if !slices.ContainsFunc(s.LoginDomains, func(accepted string) bool { return differOnlyInCase(accepted, domain) }) {
		return "", fmt.Errorf("%q is not in a domain that is accepted", name)
	}
	return login, nil
}

// differOnlyInCase compares lengths because EqualFold alone takes a Kelvin sign for k.
func differOnlyInCase(a, b string) bool { return len(a) == len(b) && strings.EqualFold(a, b) }
