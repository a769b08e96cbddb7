package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"dopusk/server"
)

// signInFlags say how people sign in.
type signInFlags struct {
	SessionIdle lifetime `default:"2h" placeholder:"TIME" help:"End a session that is unused for this long (default: ${default})."`
	SessionMax  lifetime `default:"12h" placeholder:"TIME" help:"End any session after this long (default: ${default})."`

	Keytab        string   `placeholder:"FILE" help:"Sign users in by Kerberos, with the keys of HTTP/host in this file."`
	KerberosRealm []string `placeholder:"REALM" help:"Accept users of this realm (default: the keytab's). May repeat."`

	OIDCIssuer           string `name:"oidc-issuer" and:"oidc" placeholder:"URL" help:"Sign users in through this OpenID Connect provider."`
	OIDCClientID         string `name:"oidc-client-id" and:"oidc" placeholder:"ID" help:"The service's client id there."`
	OIDCClientSecretFile string `name:"oidc-client-secret-file" placeholder:"FILE" help:"Holds the client's secret, which may instead be in DOPUSK_OIDC_CLIENT_SECRET."`
	OIDCLoginClaim       string `name:"oidc-login-claim" default:"preferred_username" placeholder:"CLAIM" help:"The claim that holds the login (default: ${default})."`

	OIDCLoginDomain []string `name:"oidc-login-domain" placeholder:"DOMAIN" help:"Take the claim bob@DOMAIN for the login bob, and refuse other domains. May repeat."`
}

func (f signInFlags) signIn() (server.SignIn, error) {
	options := server.SignIn{
		Keytab: f.Keytab, Realms: f.KerberosRealm,
		Issuer: f.OIDCIssuer, ClientID: f.OIDCClientID, LoginClaim: f.OIDCLoginClaim, LoginDomains: f.OIDCLoginDomain,
		ClientSecret: os.Getenv("DOPUSK_OIDC_CLIENT_SECRET"), // no flag, which any user of the machine could read
	}
	if f.Keytab == "" && len(f.KerberosRealm) > 0 {
		return options, errors.New("--kerberos-realm needs --keytab")
	}
	if f.OIDCIssuer == "" && f.OIDCClientSecretFile != "" {
		return options, errors.New("--oidc-client-secret-file needs --oidc-issuer")
	}
	if f.OIDCIssuer == "" && len(f.OIDCLoginDomain) > 0 {
		return options, errors.New("--oidc-login-domain needs --oidc-issuer")
	}
	if f.OIDCClientSecretFile != "" {
		secret, err := os.ReadFile(f.OIDCClientSecretFile)
		if err != nil {
			return options, fmt.Errorf("--oidc-client-secret-file: %w", err)
		}
		options.ClientSecret = strings.TrimSpace(string(secret))
	}
	return options, options.Check()
}

type lifetime time.Duration

func (l *lifetime) UnmarshalText(text []byte) error {
	duration, err := time.ParseDuration(string(text))
	if err != nil || duration < time.Minute {
		return errors.New("want a minute or more, such as 30m or 8h")
	}
	*l = lifetime(duration)
	return nil
}
