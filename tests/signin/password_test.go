package signin_test

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func TestPasswordOpensASession(t *testing.T) {
	w := start(t, server.SignIn{})
	b := w.browser()
	b.wantStranger()
	w.want(b.get("/signin"), http.StatusOK, `name="password"`)
	decomposed := strings.ReplaceAll(password, "й", "и\u0306")
	w.wantRedirect(b.signIn(" ANN ", decomposed), "/")
	b.wantUser("ann", "password")
	w.want(b.get("/v1/cards?user=kate"), http.StatusForbidden, "")
	w.wantRedirect(b.get("/signin?next=/desk"), "/desk")
	if r := w.last("sign-in"); !r.Result.Allow || r.Input.User != "ann" || r.Input.Details["session"] != b.caller().Session {
		t.Errorf("the record is %+v", r)
	}
}

func TestEveryWrongSignInGetsOneAnswer(t *testing.T) {
	w := start(t, server.SignIn{})
	b := w.browser()
	var first string
	for i, login := range []string{"ann", "kate", "dan", "nobody"} {
		answer := b.signIn(login, "not the password")
		w.want(answer, http.StatusUnauthorized, wrongPassword)
		page := fmt.Sprint(answer.Header["Set-Cookie"], strings.ReplaceAll(answer.Body, `"`+login+`"`, ""))
		if i == 0 {
			first = page
		} else if page != first {
			t.Errorf("%s gets\n%s\nand ann\n%s", login, page, first)
		}
	}
	w.want(b.signIn("kate", ""), http.StatusUnauthorized, wrongPassword)
	w.want(b.signIn("", ""), http.StatusUnauthorized, wrongPassword)
	w.want(b.signIn("ann", strings.Repeat("x", 20_000)), http.StatusUnauthorized, wrongPassword)
	w.want(b.post("/signin?login=ann&password="+url.QueryEscape(password), nil), http.StatusUnauthorized, wrongPassword)
	b.wantStranger()
}

func TestNextIsOnlyALocalPath(t *testing.T) {
	w := start(t, server.SignIn{})
	b := w.browser()
	const local = "/cards/%D0%90?q=a+b&page=2"
	w.wantRedirect(b.post("/signin", url.Values{"login": {"ann"}, "password": {password}, "next": {local}}), local)
	for _, next := range []string{"", "cards", "https://other.test/", "//other.test", `/\other.test`, "/\t/other.test", "/\n/other.test", "javascript:0", " //other.test"} {
		w.wantRedirect(b.get("/signin?next="+url.QueryEscape(next)), "/")
	}
	w.wantRedirect(b.post("/signin", url.Values{"login": {"ann"}, "password": {password}, "next": {"//other.test"}}), "/")
}

func TestGuessesFromOneAddressAreSlowed(t *testing.T) {
	for _, login := range []string{"ann", "nobody"} {
		t.Run(login, func(t *testing.T) {
			w := start(t, server.SignIn{})
			b := w.browser()
			for range 5 {
				w.want(b.signIn(login, "guess"), http.StatusUnauthorized, wrongPassword)
			}
			w.want(b.signIn(strings.ToUpper(login), password), http.StatusTooManyRequests, "Too many attempts.")
			w.wantRedirect(w.browserAt("192.0.2.2").signIn("ann", password), "/")
			w.wait(time.Minute)
			w.want(b.signIn(login, "guess"), http.StatusUnauthorized, wrongPassword)
			w.want(b.signIn(login, "guess"), http.StatusTooManyRequests, "")
		})
	}
}

func TestGuessesFromManyAddressesSpareTheUsersOwn(t *testing.T) {
	w := start(t, server.SignIn{})
	home := w.signedIn()
	for i := range 20 {
		w.want(w.browserAt(fmt.Sprint("198.51.100.", i)).signIn("ann", "guess"), http.StatusUnauthorized, "")
	}
	away := w.browserAt("203.0.113.1")
	w.want(away.signIn("ann", password), http.StatusTooManyRequests, "")
	w.wantRedirect(home.signIn("ann", password), "/")
	w.wait(20 * time.Second)
	w.wantRedirect(away.signIn("ann", password), "/")
}

func TestOneNetworkCannotTryEveryLoginOrFloodTheLog(t *testing.T) {
	w := start(t, server.SignIn{})
	for i := range 100 {
		status := http.StatusUnauthorized
		if i >= 30 {
			status = http.StatusTooManyRequests
		}
		w.want(w.browserAt(fmt.Sprint("2001:db8::", i)).signIn(fmt.Sprint("user", i), "guess"), status, "")
	}
	if got := len(w.records("sign-in")); got != 20 {
		t.Errorf("%d records, want 20", got)
	}
	w.browser().signIn("ann", "guess")
	if r := w.last("sign-in"); r.Input.User != "ann" || r.Input.Details["unrecorded"] != "80" {
		t.Errorf("the next record is %+v, want ann's with 80 unrecorded", r)
	}
}

func TestChangingAPassword(t *testing.T) {
	w := start(t, server.SignIn{})
	here, there := w.signedIn(), w.signedIn()
	const next = "another password"
	for _, c := range []struct {
		old, next string
		want      error
	}{
		{"wrong", next, archive.ErrWrongPassword},
		{password, strings.Repeat("я", 11), archive.ErrUnfitPassword},
		{password, strings.Repeat("я", 257), archive.ErrUnfitPassword},
		{password, next + "\n", archive.ErrUnfitPassword},
	} {
		if err := w.ChangePassword(t.Context(), here.caller(), c.old, c.next); !errors.Is(err, c.want) || !errors.Is(err, archive.ErrInvalid) {
			t.Errorf("from %q to %q: %v, want %v", c.old, c.next, err, c.want)
		}
	}
	there.wantUser("ann", "password")

	must(t, w.ChangePassword(t.Context(), here.caller(), password, next))
	here.wantUser("ann", "password")
	there.wantStranger()
	w.want(there.signIn("ann", password), http.StatusUnauthorized, wrongPassword)
	w.wantRedirect(there.signIn("ann", next), "/")

	must(t, w.SetPassword(t.Context(), "ann", password))
	here.wantStranger()
	there.wantStranger()
	if !w.HasPassword(archive.Caller{User: "ann"}) || w.HasPassword(archive.Caller{User: "kate"}) {
		t.Error("only ann has a password")
	}
}

func TestBackupHasPasswordsButNoSessionAndNoSecret(t *testing.T) {
	w := start(t, server.SignIn{})
	b := w.signedIn()
	w.browser().signIn(password, "typed in the wrong field")
	var backup bytes.Buffer
	_, err := w.Backup(t.Context(), &backup, nil)
	must(t, err)
	for _, secret := range []string{password, b.secret(), "wrong field"} {
		if bytes.Contains(backup.Bytes(), []byte(secret)) {
			t.Errorf("the state holds %q", secret)
		}
	}

	options := w.Options
	options.State = t.TempDir()
	_, err = archive.Restore(t.Context(), options.State, &backup)
	must(t, err)
	w.Site = site.StartWith(t, options, w.web)
	b.wantStranger()
	w.signedIn().wantUser("ann", "password")
}
