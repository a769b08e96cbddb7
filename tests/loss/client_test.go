package loss

import (
	"io"
	"net/http"
	"net/url"
	"strings"

	"dopusk/tests/internal/site"
)

// A credential is the header that says who asks.
type credential struct{ Header, Value string }

func bearer(token string) credential {
	return credential{"Authorization", "Bearer " + strings.TrimSpace(token)}
}

var client = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// send returns the status 0 if no whole answer came. Outside the API, a body is a form.
func (o *office) send(as credential, method, path, body string) site.Answer {
	request, err := http.NewRequest(method, o.server.URL+path, strings.NewReader(body))
	if err != nil {
		panic(err)
	}
	if as.Header != "" {
		request.Header.Set(as.Header, as.Value)
	}
	if body != "" && !strings.HasPrefix(path, "/v1/") {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	response, err := client.Do(request)
	if err != nil {
		return site.Answer{Body: err.Error()}
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return site.Answer{Body: err.Error()}
	}
	return site.Answer{Status: response.StatusCode, Header: response.Header, Body: string(text)}
}

// signIn returns the session's cookie, and whether the password was right.
func (o *office) signIn(user, password string) (session credential, isRight bool) {
	o.t.Helper()
	got := o.send(credential{}, http.MethodPost, "/signin", url.Values{"login": {user}, "password": {password}}.Encode())
	if got.Status != http.StatusSeeOther && got.Status != http.StatusUnauthorized {
		o.t.Fatalf("signing in: got %d %.500s", got.Status, got.Body)
	}
	cookie, _, _ := strings.Cut(got.Header.Get("Set-Cookie"), ";")
	return credential{"Cookie", cookie}, got.Status == http.StatusSeeOther
}

// ask sends a request for access to a product.
func (o *office) ask(as credential, product, reason string) {
	o.t.Helper()
	form := url.Values{"product": {product}, "action": {"copy"}, "reason": {reason}}
	if got := o.send(as, http.MethodPost, "/requests", form.Encode()); got.Status != http.StatusSeeOther {
		o.t.Fatalf("asking for %s: got %d %.2000s", product, got.Status, got.Body)
	}
}
