package signin_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const (
	password = "чайник и horse 1"
	ann      = "{id: ann, position: clerk, groups: [plant]}"

	wrongPassword = "The login or the password is wrong."
	noAccess      = "Your account has no access to the archive."
)

const rules = `labels: [open]
positions: [{id: clerk}]
groups: [{id: plant}]
users:
  - {id: kate, position: clerk, groups: [plant], role: archivist}
  - {id: dan, position: clerk, groups: [plant], disabled: true}
  - %s
`

// A world is a site with a clock that only the test moves.
type world struct {
	*site.Site
	t       *testing.T
	elapsed atomic.Int64
	web     server.Options
}

func start(t *testing.T, ways server.SignIn) *world {
	t.Helper()
	t.Parallel()
	return startBeside(t, ways)
}

func startBeside(t *testing.T, ways server.SignIn) *world {
	t.Helper()
	w := &world{t: t, web: server.Options{SignIn: ways, TrustedProxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}}}
	options := archive.Options{Rules: t.TempDir(), Serving: true, Now: func() time.Time {
		return time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC).Add(time.Duration(w.elapsed.Load()))
	}}
	writeRules(t, options.Rules, ann)
	w.Site = site.StartWith(t, options, w.web)
	must(t, w.SetPassword(t.Context(), "ann", password))
	return w
}

func writeRules(t *testing.T, dir, user string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, "rules.yaml"), fmt.Appendf(nil, rules, user), 0o600))
}

func (w *world) wait(d time.Duration) { w.elapsed.Add(int64(d)) }

func (w *world) restart() {
	w.Stop()
	w.Site = site.StartWith(w.t, w.Options, w.web)
}

type record struct {
	Input struct {
		User    string
		Context map[string]string
		Details map[string]string
	}
	Result struct {
		Allow bool
		Error string
	}
}

func (w *world) records(event string) (records []record) {
	w.t.Helper()
	var log bytes.Buffer
	must(w.t, w.ShowAudit(w.t.Context(), &log, archive.AuditFilter{Event: event}))
	for line := range bytes.Lines(log.Bytes()) {
		var r record
		must(w.t, json.Unmarshal(line, &r))
		records = append(records, r)
	}
	return records
}

func (w *world) last(event string) record {
	w.t.Helper()
	records := w.records(event)
	if records == nil {
		w.t.Fatalf("there is no record of %s", event)
	}
	return records[len(records)-1]
}

func (w *world) wantCause(cause string) {
	w.t.Helper()
	if r := w.last("sign-in"); r.Result.Allow || !strings.Contains(r.Result.Error, cause) {
		w.t.Errorf("the last sign-in is %+v, want a refusal for %q", r, cause)
	}
}

// A browser keeps cookies, and follows no redirect.
type browser struct {
	*world
	client *http.Client
	ip     string // told as a proxy would
}

func (w *world) browser() *browser {
	jar, err := cookiejar.New(nil)
	must(w.t, err)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &browser{w, &http.Client{Jar: jar, CheckRedirect: stay}, "192.0.2.1"}
}

func (w *world) browserAt(ip string) *browser {
	b := w.browser()
	b.ip = ip
	return b
}

func (w *world) signedIn() *browser {
	w.t.Helper()
	b := w.browser()
	w.want(b.signIn("ann", password), http.StatusSeeOther, "")
	return b
}

func (b *browser) do(method, target, body string, headers ...string) site.Answer {
	b.t.Helper()
	if strings.HasPrefix(target, "/") {
		target = b.URL + target
	}
	request, err := http.NewRequestWithContext(b.t.Context(), method, target, strings.NewReader(body))
	must(b.t, err)
	headers = append(headers, "X-Forwarded-For", b.ip, "Accept-Language", "en")
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := b.client.Do(request)
	must(b.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(b.t, err)
	return site.Answer{Status: response.StatusCode, Header: response.Header, Body: string(text)}
}

func (b *browser) get(target string, headers ...string) site.Answer {
	b.t.Helper()
	return b.do(http.MethodGet, target, "", headers...)
}

func (b *browser) post(path string, form url.Values, headers ...string) site.Answer {
	b.t.Helper()
	return b.do(http.MethodPost, path, form.Encode(), append(headers, "Content-Type", "application/x-www-form-urlencoded")...)
}

func (b *browser) signIn(login, password string, headers ...string) site.Answer {
	b.t.Helper()
	return b.post("/signin", url.Values{"login": {login}, "password": {password}}, headers...)
}

func (b *browser) secret() string {
	address, err := url.Parse(b.URL)
	must(b.t, err)
	for _, cookie := range b.client.Jar.Cookies(address) {
		if cookie.Name == "dopusk_session" {
			return cookie.Value
		}
	}
	return ""
}

func (b *browser) caller() archive.Caller {
	b.t.Helper()
	caller, err := b.Resume(b.t.Context(), b.secret())
	must(b.t, err)
	return caller
}

// wantUser checks what the policy is told when the browser asks for a listing.
func (b *browser) wantUser(user, auth string) {
	b.t.Helper()
	b.want(b.get("/v1/cards"), http.StatusOK, "")
	if got := b.last("list").Input; got.User != user || got.Context["auth"] != auth || got.Context["ip"] != b.ip {
		b.t.Errorf("the policy was told %+v, want %s by %s from %s", got, user, auth, b.ip)
	}
}

func (b *browser) wantStranger(headers ...string) {
	b.t.Helper()
	b.want(b.get("/v1/cards", headers...), http.StatusUnauthorized, "")
}

func (w *world) want(a site.Answer, status int, text string) {
	w.t.Helper()
	if a.Status != status || !strings.Contains(a.Body, text) {
		w.t.Fatalf("status %d, want %d with %q:\n%s", a.Status, status, text, a.Body)
	}
}

func (w *world) wantRedirect(a site.Answer, location string) {
	w.t.Helper()
	w.want(a, http.StatusSeeOther, "")
	if got := a.Header.Get("Location"); got != location {
		w.t.Errorf("sent to %q, want %q", got, location)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
