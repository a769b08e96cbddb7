package api

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// serveWith starts the enterprise with one card, which the plant may view unless the site's Rego says otherwise.
func serveWith(t *testing.T, rego string, options archive.Options, web server.Options) *site.Site {
	t.Helper()
	options.Rules = site.Folder(t, fstest.MapFS{
		"enterprise.yaml": {Data: []byte(enterprise)},
		"access.yaml":     {Data: []byte("rules:\n" + plantViewsNN)},
		"site.rego":       {Data: []byte("package site\n\n" + rego)},
	})
	s := site.StartWith(t, options, web)
	s.Fill([]byte(columns + oneCard))
	return s
}

func TestEveryAnswerHasARequestID(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	petrov, seen := s.User("petrov"), map[string]bool{}
	for _, client := range []site.Client{petrov, s.Stranger()} {
		for _, c := range []call{get("/healthz"), get("/v1/cards"), get("/v1/status"), get("/nothing"), get("/v1/decide"), decide("{")} {
			for _, sane := range []string{"trace-1/a=", "job 17", "a\tb", "ид", strings.Repeat("x", 128), strings.Repeat("x", 129)} {
				answer := client.Do(c.method, c.path, c.body, "X-Request-ID", sane)
				if got := answer.Header.Values("X-Request-ID"); !slices.Equal(got, []string{sane}) || strings.Contains(answer.Body, sane) {
					t.Errorf("%v: got the id %q and the body %s, want %q in the header alone", c, got, answer.Body, sane)
				}
			}
			for _, odd := range []string{"", petrov.Token} {
				answer := client.Do(c.method, c.path, c.body, "X-Request-ID", odd)
				got := answer.Header.Get("X-Request-ID")
				if len(got) != 26 || seen[got] || strings.Contains(answer.Body, got) {
					t.Errorf("%v: for %q got the id %q and the body %s, want a new id in the header alone", c, odd, got, answer.Body)
				}
				seen[got] = true
			}
		}
	}
}

func TestOnlyAShortPrintableRequestIDIsLogged(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	app := s.App()
	for id, isKept := range map[string]bool{"job 17": true, `задание "17"`: true, "job\t18": false, "job\u202e19": false, "job\xff": false, strings.Repeat("job", 43): false} {
		app.Do("GET", "/v1/cards?user=petrov", "", "X-Request-ID", id)
		var text bytes.Buffer
		if err := s.ShowAudit(t.Context(), &text, archive.AuditFilter{Event: "list"}); err != nil {
			t.Fatal(err)
		}
		records := slices.Collect(bytes.Lines(text.Bytes()))
		last := string(records[len(records)-1])
		if strings.Contains(last, fmt.Sprintf(`"request_id":%q`, id)) != isKept || !isKept && !regexp.MustCompile(`"request_id":"\w{26}"`).MatchString(last) {
			t.Errorf("%q: got %s", id, last)
		}
	}
}

func TestAuditRecordHasTheRequestID(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	id := decide(question("petrov", "view", drawing)).by(s.App()).Header.Get("X-Request-ID")
	var text bytes.Buffer
	if err := s.ShowAudit(t.Context(), &text, archive.AuditFilter{}); err != nil {
		t.Fatal(err)
	}
	if id == "" || strings.Count(text.String(), `"request_id":"`+id+`"`) != 1 {
		t.Errorf("want one record with the id %q:\n%s", id, &text)
	}
}

func TestLogHasALineForEachRequest(t *testing.T) {
	const failsOnBadAddress = `deny contains {"rule": "guests", "action": "view", "what": "everything"} if net.cidr_contains("192.0.2.0/24", input.context.ip)`
	var log bytes.Buffer
	s := serveWith(t, failsOnBadAddress, archive.Options{Log: slog.New(slog.NewJSONHandler(&log, nil))}, server.Options{})
	app, petrov, stranger := s.App(), s.User("petrov"), s.Stranger()
	stranger.Token = petrov.Token + "X"

	stranger.Get("/healthz")
	stranger.Get("/readyz")
	petrov.Do("GET", cardPath(drawing)+"?user=petrov", "", "X-Request-ID", "1")
	stranger.Do("GET", "/v1/cards?q=468332", "", "X-Request-ID", "2")
	app.Do("BREW", "/468332/"+app.Token, "", "X-Request-ID", "3")
	app.Do("GET", cardPath(drawing)+`?user=petrov&context={"ip":"none"}`, "", "X-Request-ID", "4")
	s.Stop() // so that nothing writes the log any more

	var got []string
	for text := range bytes.Lines(log.Bytes()) {
		var line struct {
			Level, Msg, Method, Route, App, User, IP string
			ID                                       string `json:"request_id"`
			Status                                   int
			Duration                                 *int `json:"duration_us"`
		}
		if err := json.Unmarshal(text, &line); err != nil || line.Msg == "request" && line.Duration == nil {
			t.Fatalf("%v: %s", err, text)
		}
		got = append(got, fmt.Sprintf("%s %s %s: %s %s %d app=%s user=%s ip=%s", line.ID, line.Level, line.Msg, line.Method, line.Route, line.Status, line.App, line.User, line.IP))
	}
	want := []string{
		"1 INFO request: GET /v1/cards/:designation 200 app= user=petrov ip=127.0.0.1",
		"2 INFO request: GET /v1/cards 401 app= user= ip=127.0.0.1",
		"3 INFO request: other unmatched 404 app=test user= ip=127.0.0.1",
		"4 ERROR a request failed:  /v1/cards/:designation 0 app= user= ip=",
		"4 INFO request: GET /v1/cards/:designation 500 app=test user= ip=127.0.0.1",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	for _, secret := range []string{app.Token, petrov.Token, "468332.001", "q=", "/468332"} {
		if strings.Contains(log.String(), secret) {
			t.Errorf("the log has %q:\n%s", secret, &log)
		}
	}
}

type watchedListener struct {
	net.Listener
	closed chan struct{}
}

func (l watchedListener) Close() error {
	defer close(l.closed)
	return l.Listener.Close()
}

func TestRequestInFlightFinishesDuringAStop(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	inner, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	listener, ended := watchedListener{inner, make(chan struct{})}, make(chan error, 1)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() { ended <- server.Serve(ctx, listener, s.Archive, server.Options{Log: s.Options.Log}) }()

	connection, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	answers := bufio.NewReader(connection)
	receive := func(status int) string {
		t.Helper()
		response, err := http.ReadResponse(answers, nil)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != status {
			t.Fatalf("got %d %s %v, want %d", response.StatusCode, body, err, status)
		}
		return string(body)
	}

	body := question("petrov", "view", drawing)
	fmt.Fprintf(connection, "POST /v1/decide HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", s.App().Token, len(body))
	receive(http.StatusContinue) // so the handler is waiting for the body
	stop()
	<-listener.closed
	select {
	case err := <-ended:
		t.Fatalf("the server ended before its request did: %v", err)
	default:
	}
	fmt.Fprint(connection, body)
	if got := receive(http.StatusOK); !strings.Contains(got, `"allow":true`) {
		t.Errorf("got %s", got)
	}
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
