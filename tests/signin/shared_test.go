package signin_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/server"
	"dopusk/tests/internal/site"
)

// startTwo gives two servers on one database, which have the first one's address as their public URL.
func startTwo(t *testing.T, databases *postgres.Server, ways server.SignIn) (a, b *world) {
	t.Helper()
	a = startBeside(t, ways)
	a.Options.Database, a.Options.Files, a.Options.State = databases.NewURL(t), t.TempDir(), t.TempDir()
	a.restart()
	must(t, a.SetPassword(t.Context(), "ann", password))
	options, web := a.Options, a.web
	options.State, web.PublicURL = "", a.URL
	return a, &world{Site: site.StartWith(t, options, web), t: t}
}

// on is the same browser, whose requests reach another server.
func (b *browser) on(w *world) *browser { return &browser{w, b.client, b.ip} }

func TestTwoServers(t *testing.T) {
	t.Parallel()
	databases := postgres.Start(t)

	t.Run("share a session, and its end", func(t *testing.T) {
		a, b := startTwo(t, databases, server.SignIn{})
		browser := a.signedIn()
		secret := browser.secret()
		b.want(browser.on(b).get("/help"), http.StatusOK, "/signout")
		b.wantRedirect(browser.on(b).post("/signout", nil), "/signin")
		a.browser().wantStranger("Cookie", "dopusk_session="+secret)
	})

	t.Run("end each other's trip to the provider", func(t *testing.T) {
		a, b := startTwo(t, databases, startProvider(t, nil).ways(""))
		browser := a.browser()
		b.wantRedirect(browser.on(b).get(strings.TrimPrefix(browser.visitProvider("/help"), a.URL)), "/help")
		browser.wantUser("ann", "oidc")
	})

	t.Run("take a ticket once", func(t *testing.T) {
		k := startKDC(t)
		a, b := startTwo(t, databases, server.SignIn{Keytab: k.keytab})
		token := k.token(t, "ann", home, service)
		a.wantRedirect(a.browser().get("/signin", "Authorization", token), "/")
		b.wantRefused(token, notAccepted, "replay")
		b.wantRedirect(b.browser().get("/signin", "Authorization", k.token(t, "ann", home, service)), "/")
	})

	t.Run("count guesses together, outside the log of changes", func(t *testing.T) {
		a, b := startTwo(t, databases, server.SignIn{})
		a.signedIn()
		sql := a.Connect()
		commits := func() (n int) {
			must(t, sql.QueryRow(t.Context(), "SELECT seq FROM dopusk.head").Scan(&n))
			return n
		}
		before := commits()
		for i := range 20 {
			w := []*world{a, b}[i%2]
			w.want(w.browserAt(fmt.Sprint("198.51.100.", i/5)).signIn("ann", "a guess"), http.StatusUnauthorized, wrongPassword)
			if i == 4 {
				b.want(b.browserAt("198.51.100.0").signIn("ann", password), http.StatusTooManyRequests, "")
			}
		}
		b.want(b.browserAt("198.51.100.9").signIn("ann", password), http.StatusTooManyRequests, "")
		if after := commits(); after != before {
			t.Errorf("the guesses made %d commits", after-before)
		}
		b.signedIn() // from her own desk, which only the other server has seen
		a.wait(time.Minute)
		b.wantRedirect(b.browserAt("198.51.100.0").signIn("ann", password), "/")
	})

	t.Run("sign nobody out while the database is down", func(t *testing.T) {
		a, b := startTwo(t, databases, server.SignIn{})
		browser := a.signedIn().on(b)
		address, err := url.Parse(a.Options.Database)
		must(t, err)
		name := strings.TrimPrefix(address.Path, "/")
		control := databases.Create(t, "control", "")
		_, err = control.Exec(t.Context(), "ALTER DATABASE "+name+" ALLOW_CONNECTIONS false")
		must(t, err)
		_, err = control.Exec(t.Context(), "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = $1", name)
		must(t, err)

		answers := map[string]site.Answer{
			"signing in": b.browser().signIn("ann", password), "a wrong password": b.browser().signIn("ann", "a guess"),
			"signing out": browser.post("/signout", nil), "a request": browser.post("/requests", nil),
		}
		for _, path := range []string{"/", "/signin", "/cards/X-1", "/cards/X-1/files/a", "/account", "/desk", "/admin/history"} {
			answers[path] = browser.get(path)
		}
		for what, got := range answers {
			isPage := strings.HasPrefix(got.Header.Get("Content-Type"), "text/html")
			if got.Status != http.StatusServiceUnavailable || !isPage || got.Header.Get("Retry-After") == "" || got.Header.Get("Set-Cookie") != "" ||
				strings.Contains(got.Body, name) || strings.Contains(got.Body, "SQLSTATE") {
				t.Errorf("%s: got %d, %v\n%s", what, got.Status, got.Header, got.Body)
			}
		}
		_, err = control.Exec(t.Context(), "ALTER DATABASE "+name+" ALLOW_CONNECTIONS true")
		must(t, err)
		browser.wantUser("ann", "password")
	})
}
