package signin_test

import (
	"net/http"
	"net/url"
	"testing"
)

const oidcFailed = "Signing in through the identity provider failed."

// visitProvider returns the address that the provider sends the browser back to.
func (b *browser) visitProvider(next string) string {
	b.t.Helper()
	leaving := b.get("/signin/oidc?next=" + url.QueryEscape(next))
	b.want(leaving, http.StatusSeeOther, "")
	return b.get(leaving.Header.Get("Location")).Header.Get("Location")
}

func TestOIDCOpensASession(t *testing.T) {
	w := start(t, startProvider(t, nil).ways(""))
	b := w.browser()
	w.want(b.get("/signin"), http.StatusOK, "/signin/oidc")
	callback := b.visitProvider("/?q=блок")
	w.wantRedirect(b.get(callback), "/?q=блок")
	b.wantUser("ann", "oidc")
	w.want(b.get(callback), http.StatusUnauthorized, oidcFailed)
	w.wantRedirect(b.get(b.visitProvider("//other.test")), "/")
}

func TestOIDCComesBackUnderThePathOfThePublicURL(t *testing.T) {
	w := start(t, startProvider(t, nil).ways(""))
	w.web.PublicURL = "/archive"
	w.restart()
	b := w.browser()
	w.want(b.get("/archive/signin"), http.StatusOK, `href="/archive/signin/oidc`)
	callback := b.get(b.get("/archive/signin/oidc?next=/help").Header.Get("Location")).Header.Get("Location")
	w.wantRedirect(b.get(callback), "/archive/help")
	w.want(b.get("/archive/help"), http.StatusOK, "/archive/signout")
	b.wantStranger() // the cookie is not sent outside the path
}

func TestOIDCTakesTheLoginFromTheNamedClaim(t *testing.T) {
	w := start(t, startProvider(t, claims{"uid": "kate"}).ways("uid"))
	b := w.browser()
	w.wantRedirect(b.get(b.visitProvider("")), "/")
	b.wantUser("kate", "oidc")
}

func TestOIDCRefusesAWrongIDToken(t *testing.T) {
	for name, c := range map[string]struct {
		changes               claims
		claim, failure, cause string
	}{
		"nonce":          {claims{"nonce": "other"}, "", oidcFailed, "nonce"},
		"no nonce":       {claims{"nonce": nil}, "", oidcFailed, "nonce"},
		"audience":       {claims{"aud": "other"}, "", oidcFailed, "audience"},
		"party":          {claims{"aud": []string{"archive", "other"}, "azp": "other"}, "", oidcFailed, "issued to the client other"},
		"issuer":         {claims{"iss": "https://other.test"}, "", oidcFailed, "different provider"},
		"expired":        {claims{"exp": 1}, "", oidcFailed, "expired"},
		"no login":       {claims{"preferred_username": 7}, "", oidcFailed, "no text in the claim"},
		"unverified":     {claims{"email": "ann"}, "email", oidcFailed, "not verified"},
		"unknown user":   {claims{"preferred_username": "nobody"}, "", noAccess, `no user "nobody"`},
		"disabled user":  {claims{"preferred_username": "dan"}, "", noAccess, `no user "dan"`},
		"lookalike user": {claims{"preferred_username": "\u212aate"}, "", noAccess, "no user"},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, startProvider(t, c.changes).ways(c.claim))
			b := w.browser()
			w.want(b.get(b.visitProvider("")), http.StatusUnauthorized, c.failure)
			w.wantCause(c.cause)
			b.wantStranger()
		})
	}
}

func TestOIDCRefusesAForeignSignature(t *testing.T) {
	p := startProvider(t, nil)
	p.key = newKey(t)
	w := start(t, p.ways(""))
	b := w.browser()
	w.want(b.get(b.visitProvider("")), http.StatusUnauthorized, oidcFailed)
	w.wantCause("signature")
}

func TestOIDCRefusesAnotherBrowsersTrip(t *testing.T) {
	w := start(t, startProvider(t, nil).ways(""))
	answerTo := func(b *browser) url.Values {
		callback, err := url.Parse(b.visitProvider(""))
		must(t, err)
		return callback.Query()
	}
	b, other := w.browser(), answerTo(w.browser())
	refused := func(answer url.Values, cause string) {
		t.Helper()
		w.want(b.get("/signin/oidc/callback?"+answer.Encode()), http.StatusUnauthorized, oidcFailed)
		w.wantCause(cause)
		b.wantStranger()
	}
	refused(url.Values{"code": other["code"]}, "state")
	refused(url.Values{"code": answerTo(b)["code"], "state": other["state"]}, "state")
	refused(url.Values{"code": other["code"], "state": answerTo(b)["state"]}, "invalid_grant")
	refused(url.Values{"error": {"access_denied"}, "state": answerTo(b)["state"]}, "access_denied")
}

func TestProviderThatIsDownStopsNothingElse(t *testing.T) {
	p := startProvider(t, nil)
	p.down.Store(true)
	must(t, p.ways("").Check())
	w := start(t, p.ways(""))
	b := w.signedIn()
	w.want(b.get("/signin/oidc"), http.StatusServiceUnavailable, "does not answer")
	p.down.Store(false)
	w.wantRedirect(b.get(b.visitProvider("")), "/")
	b.wantUser("ann", "oidc")
}
