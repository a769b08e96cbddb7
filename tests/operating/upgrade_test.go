package operating

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

func card(n int64) string { return fmt.Sprintf(`{"designation": "SPEC-%d", "label": "open"}`, n) }

func TestRestartingEachServerInTurnRefusesNoRequest(t *testing.T) {
	t.Parallel()
	p := newPlant(t, postgres.Start(t).NewURL(t)).with("DOPUSK_USER_RATE=0")
	var dirs, addresses [3]string
	var servers [3]*program.Server
	for i := range servers {
		dirs[i] = t.TempDir()
		servers[i] = p.serve(dirs[i], "127.0.0.1:0")
		addresses[i] = strings.TrimPrefix(servers[i].URL, "http://")
	}
	url, token := behindNginx(t, addresses), p.run("token", "create", "--user", "admin")
	tag := ask(token, "GET", url+"/bundles/dopusk.tar.gz", "").Header.Get("ETag")

	var clients sync.WaitGroup
	var done atomic.Bool
	var cards atomic.Int64
	finish := func() { done.Store(true); clients.Wait() }
	defer finish()
	steadily := func(name string, want int, request func() site.Answer) {
		clients.Go(func() {
			for first := true; first || !done.Load(); first = false {
				if got := request(); got.Status != want {
					t.Errorf("%s: %d %.300s", name, got.Status, got.Body)
				}
			}
		})
	}
	for range 4 {
		steadily("a write", http.StatusCreated, func() site.Answer { return ask(token, "POST", url+"/v1/cards", card(cards.Add(1))) }) // sent twice, it is a 409
	}
	steadily("a listing", http.StatusOK, func() site.Answer { return ask(token, "GET", url+"/v1/cards?limit=1", "") })
	steadily("a decision", http.StatusOK, func() site.Answer {
		return ask(token, "POST", url+"/v1/decide", `{"user": "bob", "action": "view", "document": "SPEC-1"}`)
	})
	steadily("a long poll", http.StatusNotModified, func() site.Answer {
		return ask(token, "GET", url+"/bundles/dopusk.tar.gz", "", "If-None-Match", tag, "Prefer", "wait=1")
	})

	for i, old := range servers {
		for !strings.Contains(old.Log(), "status=201") && !t.Failed() {
			time.Sleep(10 * time.Millisecond)
		}
		old.Stop()
		if log := old.Log(); strings.Contains(log, "level=WARN") || strings.Contains(log, "level=ERROR") {
			t.Errorf("server %d did not stop cleanly:\n%s", i, log[max(0, len(log)-2000):])
		}
		servers[i] = p.serve(dirs[i], addresses[i])
	}
	finish()
	if got := site.Decode[struct{ Cards int64 }](t, ask(token, "GET", url+"/v1/status", "")); got.Cards != cards.Load() {
		t.Errorf("%d cards are there, and %d were registered", got.Cards, cards.Load())
	}
}

func TestNginxRepeatsOnlyWhatChangesNothing(t *testing.T) {
	t.Parallel()
	var tries atomic.Int64
	var addresses [3]string
	for i := range addresses {
		failing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if tries.Add(1); r.URL.RawQuery == "dies" {
				panic(http.ErrAbortHandler)
			}
			w.Header().Set("Connection", "close") // nginx does not count a failure on a connection that it had kept
			http.Error(w, r.RequestURI, http.StatusServiceUnavailable)
		}))
		t.Cleanup(failing.Close)
		addresses[i] = failing.Listener.Addr().String()
	}
	url := behindNginx(t, addresses)
	for request, want := range map[string]int64{
		"GET /v1/cards/A%2F%2FB": 3, "GET /v1/cards?dies": 3, "POST /v1/decide": 3, "POST /v1/decide/batch?dies": 3, "POST /access/v1/evaluation": 3,
		"POST /v1/cards": 1, "POST /v1/cards?dies": 1, "PATCH /v1/cards/A?dies": 1, "DELETE /v1/cards/A%2FB": 1, "PUT /v1/cards/A/files/a.txt": 1,
	} {
		method, path, _ := strings.Cut(request, " ")
		got := ask("", method, url+path, "")
		if n := tries.Swap(0); n != want || !strings.HasSuffix(path, "dies") && got.Body != path+"\n" {
			t.Errorf("%s was sent %d times, want %d, and got %d %s", request, n, want, got.Status, got.Body)
		}
	}
}
