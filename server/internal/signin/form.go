package signin

import (
	"dopusk/internal/message"
	"dopusk/server/internal/request"
)

const maxNext = 2500 // it must fit in a cookie

// A Form is what the sign-in page shows.
type Form struct {
	Login, Next    string
	Failure        message.Key // or empty
	OIDC, Kerberos bool        // whether to offer /signin/oidc and /signin/kerberos
}

const (
	failedPassword  = "signin.WrongPassword"
	failedThrottled = "signin.Throttled"
	failedCrossSite = "signin.CrossSite"
	failedUnknown   = "signin.NoAccess"
	failedKerberos  = "signin.KerberosRefused"
	failedNTLM      = "signin.NTLM"
	failedOIDC      = "signin.OIDCFailed"
	failedUnsure    = "signin.Unsure"
	failedProvider  = "signin.ProviderDown"
)

func (s *service) form(next string, failure message.Key) Form {
	return Form{Next: localPath(next), Failure: failure, OIDC: s.Issuer != "", Kerberos: s.Keytab != ""}
}

func localPath(next string) string {
	if !request.IsLocal(next) || len(next) > maxNext {
		return "/"
	}
	return next
}
