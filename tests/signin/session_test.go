package signin_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"dopusk/server"
	"dopusk/server/archive"
)

func TestCookie(t *testing.T) {
	w := start(t, server.SignIn{})
	for public, want := range map[string]string{
		"http://archive.test":          "dopusk_session=SECRET; Path=/; HttpOnly; SameSite=Lax",
		"https://archive.test":         "__Host-dopusk_session=SECRET; Path=/; HttpOnly; Secure; SameSite=Lax",
		"https://archive.test/archive": "__Secure-dopusk_session=SECRET; Path=/archive; HttpOnly; Secure; SameSite=Lax",
	} {
		form := url.Values{"login": {"ann"}, "password": {password}}
		request, answer := httptest.NewRequest(http.MethodPost, "/signin", strings.NewReader(form.Encode())), httptest.NewRecorder()
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		request.Header.Set("Origin", strings.TrimSuffix(public, "/archive")) // and Host differs, as behind a proxy
		server.Handler(w.Archive, server.Options{PublicURL: public, Log: w.Options.Log}).ServeHTTP(answer, request)
		cookie, err := http.ParseSetCookie(answer.Header().Get("Set-Cookie"))
		must(t, err)
		if got := strings.Replace(cookie.Raw, cookie.Value, "SECRET", 1); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		stored, err := os.ReadFile(filepath.Join(w.Options.State, "sessions.db"))
		must(t, err)
		if bytes.Contains(stored, []byte(cookie.Value)) {
			t.Error("the secret is stored")
		}
	}
}

func TestSessionEndsWhenIdleOrOld(t *testing.T) {
	w := start(t, server.SignIn{})
	busy, idle := w.signedIn(), w.signedIn()
	w.wait(2*time.Hour - time.Second)
	busy.wantUser("ann", "password")
	w.wait(time.Second)
	idle.wantStranger()
	w.restart()
	for range 9 {
		w.wait(time.Hour)
		busy.wantUser("ann", "password")
	}
	w.wait(time.Hour - time.Second)
	busy.wantUser("ann", "password")
	w.wait(time.Second)
	busy.wantStranger()
}

func TestSigningInOrOutEndsTheOldSession(t *testing.T) {
	w := start(t, server.SignIn{})
	b := w.signedIn()
	first := b.secret()
	w.wantRedirect(b.signIn("ann", password), "/")
	second, id := b.secret(), b.caller().Session
	w.wantRedirect(b.post("/signout", nil), "/signin")
	for _, secret := range []string{first, second} {
		w.browser().wantStranger("Cookie", "dopusk_session="+secret)
	}
	if r := w.last("sign-out"); b.secret() != "" || r.Input.User != "ann" || r.Input.Details["session"] != id {
		t.Errorf("the cookie is %q, and the record %+v", b.secret(), r)
	}
	w.wantRedirect(b.post("/signout", nil), "/signin")
}

func TestUserEndsOnlyTheirOwnSessions(t *testing.T) {
	w := start(t, server.SignIn{})
	must(t, w.SetPassword(t.Context(), "kate", password))
	kate := w.browser()
	kate.signIn("kate", password)
	here, created := w.signedIn(), w.Options.Now()
	w.wait(time.Minute)
	second, third := w.signedIn(), w.signedIn()
	me := here.caller()
	if got := w.Sessions(me); len(got) != 3 || got[0] != (archive.Session{ID: me.Session, Auth: "password", IP: here.ip, Created: created}) {
		t.Errorf("the sessions are %+v", got)
	}
	must(t, w.EndSessions(me, kate.caller().Session))
	must(t, w.EndSessions(me, second.caller().Session))
	second.wantStranger()
	third.wantUser("ann", "password")
	must(t, w.EndSessions(me, ""))
	third.wantStranger()
	here.wantUser("ann", "password")
	kate.wantUser("kate", "password")
}

func TestUserHasTwentySessionsAtMost(t *testing.T) {
	w := start(t, server.SignIn{})
	oldest, me := w.signedIn(), archive.Caller{User: "ann", Auth: "oidc"}
	w.wait(time.Minute)
	for range 20 {
		_, err := w.SignInVouched(t.Context(), me)
		must(t, err)
	}
	oldest.wantStranger()
	if got := len(w.Sessions(me)); got != 20 {
		t.Errorf("%d sessions", got)
	}
}

func TestNothingOfADisabledUserComesBack(t *testing.T) {
	edits := map[string]string{"disabled": strings.Replace(ann, "}", ", disabled: true}", 1), "gone": strings.Replace(ann, "ann", "bob", 1)}
	for name, edit := range edits {
		for when, takeUp := range map[string]func(*world){"reload": func(w *world) { w.Reload(w.t.Context()) }, "restart": (*world).restart} {
			t.Run(name+" at "+when, func(t *testing.T) {
				w := start(t, server.SignIn{})
				b, token, others := w.signedIn(), w.User("ann").Token, []string{w.User("kate").Token, w.App().Token}
				for _, user := range []string{edit, ann} {
					writeRules(t, w.Options.Rules, user)
					takeUp(w)
					b.wantStranger()
					b.wantStranger("Authorization", "Bearer "+token)
					w.want(b.signIn("ann", password), http.StatusUnauthorized, wrongPassword)
				}
				for _, token := range others {
					w.want(b.get("/v1/cards?user=kate", "Authorization", "Bearer "+token), http.StatusOK, "")
				}
				for _, event := range []string{"sign-out", "token-revoke", "password-delete"} {
					if got := w.records(event); len(got) != 1 || got[0].Input.User != "ann" {
						t.Errorf("the records of %s are %+v", event, got)
					}
				}
				must(t, w.SetPassword(t.Context(), "ann", password))
				w.signedIn().wantUser("ann", "password")
			})
		}
	}
}

func TestAnotherSiteChangesNothing(t *testing.T) {
	w := start(t, server.SignIn{})
	must(t, w.SetPassword(t.Context(), "kate", password))
	b := w.browser()
	b.signIn("kate", password)
	const card = `{"designation": "АБВГ.436234.001"}`
	for _, from := range [][]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "https://other.test"}, {"Origin", "null"}} {
		w.want(b.signIn("ann", password, from...), http.StatusForbidden, "another site")
		w.want(b.post("/signout", nil, from...), http.StatusForbidden, "another site")
		w.want(b.do(http.MethodPost, "/v1/cards", card, from...), http.StatusForbidden, "another site")
		w.want(b.get("/v1/cards", from...), http.StatusOK, `"total":0`)
	}
	b.wantUser("kate", "password")
	w.want(b.do(http.MethodPost, "/v1/cards", card, "Sec-Fetch-Site", "same-origin"), http.StatusCreated, "")
}
