package leak

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"github.com/jcmturner/gokrb5/v8/iana/etypeID"
	"github.com/jcmturner/gokrb5/v8/keytab"
	"github.com/labstack/echo/v4"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const (
	password     = "canary-of-a-password"
	clientSecret = "canary-of-a-client"
	fileName     = "sheet.txt"
	hiddenText   = "The text of a hidden file"
)

// The clock stands still, so that times in answers need no mask.
var now = time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC)

// A world is an archive with every route that a server can have. Requests go straight to its router.
type world struct {
	*site.Site
	t      *testing.T
	router *echo.Echo
}

func open(t *testing.T, options archive.Options, ways server.SignIn) *world {
	t.Helper()
	if options.Now = func() time.Time { return now }; options.Log == nil {
		options.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	}
	s := site.Start(t, options)
	handler := server.Handler(s.Archive, server.Options{Log: options.Log, PublicURL: "http://archive.example", SignIn: ways})
	return &world{s, t, handler.(*echo.Echo)}
}

// everyWay turns on the routes of Kerberos and OpenID Connect. The provider refuses each code, and quotes all that it was sent.
func everyWay(t *testing.T) server.SignIn {
	t.Helper()
	discovery, routes := &oidctest.Server{}, http.NewServeMux()
	routes.Handle("/", discovery)
	routes.HandleFunc("/token", func(w http.ResponseWriter, r *http.Request) {
		_, secret, _ := r.BasicAuth()
		_ = r.ParseForm()
		http.Error(w, secret+" "+r.Form.Encode(), http.StatusBadRequest)
	})
	provider := httptest.NewServer(routes)
	t.Cleanup(provider.Close)
	discovery.SetIssuer(provider.URL)

	keys, path := keytab.New(), filepath.Join(t.TempDir(), "keytab")
	must(t, keys.AddEntry("HTTP/archive.example", "EXAMPLE", "any", now, 1, etypeID.AES256_CTS_HMAC_SHA1_96))
	keys.Entries[0].Key.KeyValue = []byte(kerberosKey)
	content, err := keys.Marshal()
	must(t, err)
	must(t, os.WriteFile(path, content, 0o600))
	return server.SignIn{Keytab: path, Issuer: provider.URL, ClientID: "archive", ClientSecret: clientSecret}
}

const kerberosKey = "canary-of-a-key-with-32-letters-"

// A pass is the header by which a caller proves who they are. A stranger's is empty.
type pass struct{ header, value string }

func bearer(token string) pass  { return pass{"Authorization", "Bearer " + token} }
func cookie(secret string) pass { return pass{"Cookie", "dopusk_session=" + secret} }

func (w *world) token(owner archive.Caller) string {
	w.t.Helper()
	secret, err := w.CreateToken(w.t.Context(), owner)
	must(w.t, err)
	return secret
}

// session returns the secret that it is given while that is live, and else a new one.
func (w *world) session(login, secret string) string {
	w.t.Helper()
	_, err := w.Resume(w.t.Context(), secret)
	if err != nil {
		secret, err = w.SignInVouched(w.t.Context(), archive.Caller{User: login, Auth: "oidc"})
	}
	must(w.t, err)
	return secret
}

func (w *world) do(c call, p pass) site.Answer {
	request := httptest.NewRequestWithContext(w.t.Context(), c.method, c.path+"?"+c.query, strings.NewReader(c.body))
	headers := append([]string{"Content-Type", c.kind, p.header, p.value}, c.headers...)
	for i := 0; i < len(headers); i += 2 {
		if headers[i+1] != "" {
			request.Header.Set(headers[i], headers[i+1])
		}
	}
	answer := httptest.NewRecorder()
	w.router.ServeHTTP(answer, request)
	return site.Answer{Status: answer.Code, Header: answer.Header(), Body: answer.Body.String()}
}

func (w *world) attach(by archive.Caller, designation, text string) {
	w.t.Helper()
	_, _, err := w.PutFile(w.t.Context(), by, archive.Target{Designation: designation}, fileName, strings.NewReader(text))
	must(w.t, err)
}

// etag is that of the card as the user sees it, or a wrong one if they do not.
func (w *world) etag(user archive.Caller, designation string) string {
	card, _ := w.Card(w.t.Context(), user, archive.Subject{}, designation)
	return card.ETag()
}

func (w *world) revision(admin archive.Caller) string {
	w.t.Helper()
	status, err := w.Status(w.t.Context(), admin)
	must(w.t, err)
	return status.Revision
}

// isSentToSignIn is how a page refuses a stranger.
func isSentToSignIn(a site.Answer) bool {
	return a.Status == http.StatusSeeOther && strings.HasPrefix(a.Header.Get("Location"), "/signin")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
