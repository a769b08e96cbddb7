package api

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const bundlePath = "/bundles/dopusk.tar.gz"

func TestBundleIsSentUnlessItIsHeld(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	app := s.App()
	first := app.Get(bundlePath)
	etag := first.Header.Get("ETag")
	if kind := first.Header.Get("Content-Type"); first.Status != http.StatusOK || kind != "application/vnd.openpolicyagent.bundles" {
		t.Fatalf("got %d %s", first.Status, kind)
	}
	s.Fill([]byte(columns + "X-1,nn,open\n")) // cards are no part of it
	for _, held := range []string{etag, "W/" + etag, `"other", ` + etag, etag + `,"other"`, "*"} {
		if got := app.Do(http.MethodGet, bundlePath, "", "If-None-Match", held); got.Status != http.StatusNotModified || got.Header.Get("ETag") != etag {
			t.Errorf("%s: got %d with the tag %s", held, got.Status, got.Header.Get("ETag"))
		}
	}
	for _, prefer := range []string{"wait=1", "wait=-1", "wait=soon"} {
		if got := app.Do(http.MethodGet, bundlePath, "", "If-None-Match", etag, "Prefer", prefer); got.Status != http.StatusNotModified {
			t.Errorf("%s: got %d", prefer, got.Status)
		}
	}
	if got := s.User("orlova").Do(http.MethodGet, bundlePath, "", "If-None-Match", `"other"`, "Prefer", "wait=600"); got.Body != first.Body {
		t.Errorf("got %d and other bytes", got.Status)
	}
	expectProblem(t, s.User("smirnova"), get(bundlePath), http.StatusForbidden, "only an admin or an application")
	expectProblem(t, s.Stranger(), get(bundlePath), http.StatusUnauthorized)

	want := []string{"bundle test true [] [] []", "bundle orlova true [] [] []", "bundle smirnova false [] [] []"}
	if got := records(t, s, archive.AuditFilter{Event: "bundle"}); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLongPollOutlastsTheServersWriteTimeout(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	hasty := httptest.NewUnstartedServer(server.Handler(s.Archive, server.Options{Log: s.Options.Log}))
	hasty.Config.WriteTimeout = 500 * time.Millisecond
	hasty.Start()
	defer hasty.Close()
	request, err := http.NewRequest(http.MethodGet, hasty.URL+bundlePath, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Header = http.Header{"Authorization": {"Bearer " + s.App().Token}, "If-None-Match": {"*"}, "Prefer": {"wait=1"}}
	response, err := hasty.Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusNotModified {
		t.Errorf("got %d, want 304", response.StatusCode)
	}
}

// pollLong returns once the request waits in the server, which the goroutines' stacks show.
func pollLong(t *testing.T, s *site.Site, client site.Client) (answer func() int) {
	t.Helper()
	etag := client.Get(bundlePath).Header.Get("ETag")
	conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: dopusk\r\nAuthorization: Bearer %s\r\nIf-None-Match: %s\r\nPrefer: modes=snapshot,delta;wait=600\r\n\r\n", bundlePath, client.Token, etag)
	for stacks := make([]byte, 8<<20); !strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), ".AwaitBundle("); {
		time.Sleep(10 * time.Millisecond)
	}
	return func() int {
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		return response.StatusCode
	}
}

func TestLongPollEnds(t *testing.T) {
	rewrite := func(t *testing.T, s *site.Site, text string) {
		if err := os.WriteFile(filepath.Join(s.Options.Rules, "enterprise.yaml"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		s.Reload(t.Context())
	}
	for name, c := range map[string]struct {
		then func(*testing.T, *site.Site)
		want int
	}{
		"with new rules":        {func(t *testing.T, s *site.Site) { rewrite(t, s, enterprise+"  - {id: new}\n") }, http.StatusOK},
		"when the server stops": {func(_ *testing.T, s *site.Site) { s.Stop() }, http.StatusNotModified},
		"with nothing for an admin whom the new rules demote": {func(t *testing.T, s *site.Site) {
			rewrite(t, s, strings.Replace(enterprise, "role: admin", "role: user", 1))
		}, http.StatusForbidden},
		"with nothing for a token that was revoked meanwhile": {func(t *testing.T, s *site.Site) {
			if _, err := s.RevokeTokens(s.Tokens()[0]); err != nil {
				t.Fatal(err)
			}
			rewrite(t, s, enterprise+"  - {id: new}\n")
		}, http.StatusUnauthorized},
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t, plantViewsNN, oneCard)
			answer := pollLong(t, s, s.User("orlova"))
			c.then(t, s)
			if got := answer(); got != c.want {
				t.Errorf("got %d, want %d", got, c.want)
			}
		})
	}
}
