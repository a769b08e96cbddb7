package signin_test

import (
	"net/http"
	"testing"
)

func TestOIDCFindsTheLogin(t *testing.T) {
	const name = "preferred_username"
	bare, plant := claims{name: nil}, []string{"other.test", "kiln.test"}
	for title, c := range map[string]struct {
		token, info claims
		claim       string
		domains     []string
		user, cause string
	}{
		"only at UserInfo":        {token: bare, info: claims{"sub": "1", name: "kate"}, user: "kate"},
		"the ID token goes first": {info: claims{"sub": "1", name: "kate"}, user: "ann"},
		"of another subject":      {token: bare, info: claims{"sub": "2", name: "kate"}, cause: "another subject"},
		"of no subject":           {token: claims{name: nil, "sub": nil}, info: claims{name: "kate"}, cause: "another subject"},
		"nowhere":                 {token: bare, info: claims{"sub": "1"}, cause: "UserInfo has no text in the claim"},
		"UserInfo fails":          {token: bare, info: claims{}, cause: "UserInfo cannot be had: \"401 Unauthorized: Bearer … is refused"},

		"verified at UserInfo": {
			token: claims{"email": "ann@kiln.test"}, info: claims{"sub": "1", "email": "kate@kiln.test", "email_verified": true},
			claim: "email", domains: plant, user: "kate",
		},
		"verified for another address": {
			token: claims{"email_verified": true}, info: claims{"sub": "1", "email": "kate@kiln.test"}, claim: "email", domains: plant, cause: "not verified",
		},

		"a domain that is listed": {token: claims{name: "Kate@KILN.test"}, domains: plant, user: "kate"},
		"none is listed":          {token: claims{name: "kate@kiln.test"}, cause: "no user"},
		"another domain":          {token: claims{name: "kate@sub.kiln.test"}, domains: plant, cause: "not in a domain"},
		"two domains":             {token: claims{name: "kate@else.test@kiln.test"}, domains: plant, cause: "not in a domain"},
		"a lookalike domain":      {token: claims{name: "kate@\u212ailn.test"}, domains: plant, cause: "not in a domain"},
		"no domain":               {token: claims{name: "kate"}, domains: plant, cause: "not in a domain"},
	} {
		t.Run(title, func(t *testing.T) {
			p := startProvider(t, c.token)
			p.info = c.info
			ways := p.ways(c.claim)
			ways.LoginDomains = c.domains
			must(t, ways.Check())
			b := start(t, ways).browser()
			answer := b.get(b.visitProvider(""))
			if c.user != "" {
				b.wantUser(c.user, "oidc")
				return
			}
			b.want(answer, http.StatusUnauthorized, "")
			b.wantCause(c.cause)
			b.wantStranger()
		})
	}
}
