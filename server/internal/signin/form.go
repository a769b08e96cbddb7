package signin

import "dopusk/server/internal/request"

const maxNext = 2500 // it must fit in a cookie

// A Form is what the sign-in page shows.
type Form struct {
	Login, Next    string
	Failure        string // one of [Failures], or empty
	OIDC, Kerberos bool   // whether to offer /signin/oidc and /signin/kerberos
}

const (
	failedPassword  = "The login or the password is wrong."
	failedThrottled = "Too many attempts. Wait a minute and try again."
	failedCrossSite = "The form was sent from another site. Try again here."
	failedUnknown   = "Your account has no access to the archive."
	failedKerberos  = "Your workplace account was not accepted. Sign in with a password."
	failedNTLM      = "The browser offered NTLM instead of Kerberos. Sign in with a password."
	failedOIDC      = "Signing in through the identity provider failed. Try again."
	failedProvider  = "The identity provider does not answer. Try again later."
)

// Failures are all the sentences that a form may hold.
var Failures = []string{failedPassword, failedThrottled, failedCrossSite, failedUnknown, failedKerberos, failedNTLM, failedOIDC, failedProvider}

func (s *service) form(next, failure string) Form {
	return Form{Next: localPath(next), Failure: failure, OIDC: s.Issuer != "", Kerberos: s.Keytab != ""}
}

func localPath(next string) string {
	if !request.IsLocal(next) || len(next) > maxNext {
		return "/"
	}
	return next
}
