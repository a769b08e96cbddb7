// Package reload changes the rules under a running server, on real files and in a real repository.
package reload

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const (
	staff = `labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users: [{id: petrov, position: engineer, groups: plant}]
`
	drawing = "АБВГ.468332.001 СБ"
	grant   = "rules: [{id: grant, who: everyone, what: everything, allow: view}]\n"
	denial  = "rules: [{id: denial, who: everyone, what: everything, deny: card}]\n"

	// patience only ends a test that would otherwise hang.
	patience = time.Minute
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// write takes names and texts in turn.
func write(t *testing.T, dir string, files ...string) string {
	t.Helper()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(files[i+1]), 0o644))
	}
	return dir
}

type log struct {
	sync.Mutex
	text strings.Builder
}

func (l *log) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func (l *log) count(phrase string) int {
	l.Lock()
	defer l.Unlock()
	return strings.Count(l.text.String(), phrase)
}

// A server watches its rules, and has one card.
type server struct {
	*site.Site
	t    *testing.T
	app  site.Client
	log  *log
	stop func()
}

func serve(t *testing.T, options archive.Options) *server {
	s := &server{t: t, log: new(log)}
	options.Serving, options.Log = true, slog.New(slog.NewTextHandler(s.log, nil))
	s.Site = site.Start(t, options)
	s.Fill([]byte("designation,label\n" + drawing + ",open\n"))
	s.app = s.App()

	ctx, cancel := context.WithCancel(t.Context())
	var watcher sync.WaitGroup
	watcher.Go(func() { s.Watch(ctx) })
	s.stop = func() {
		cancel()
		watcher.Wait()
		s.Stop()
	}
	t.Cleanup(s.stop)
	return s
}

func (s *server) restart() *server {
	s.stop()
	return serve(s.t, s.Options)
}

type decision struct {
	Allow    bool
	Revision string
}

func (s *server) decide() decision {
	return site.Decode[decision](s.t, s.app.Do("POST", "/v1/decide", `{"user":"petrov","action":"view","document":"`+drawing+`"}`))
}

type status struct {
	Revision, Error string
	Stale           bool
}

func (s *server) status() status { return site.Decode[status](s.t, s.app.Get("/v1/status")) }

func (s *server) until(what string, done func() bool) {
	s.t.Helper()
	for end := time.Now().Add(patience); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(end) {
			s.t.Fatalf("it never came to %s; the status is %+v", what, s.status())
		}
	}
}

func (s *server) untilAllow(want bool) {
	s.t.Helper()
	s.until("the other answer", func() bool { return s.decide().Allow == want && s.status().Error == "" })
}

// untilRefused also checks that the answer is still the old one.
func (s *server) untilRefused(phrase string, old decision) {
	s.t.Helper()
	s.until(phrase, func() bool { return strings.Contains(s.status().Error, phrase) })
	if got := s.decide(); got != old {
		s.t.Fatalf("got %+v, want %+v", got, old)
	}
}

// meanwhile asks without a pause during the change, and returns each answer that it got.
func (s *server) meanwhile(change func()) map[decision]bool {
	answers, done := map[decision]bool{}, make(chan struct{})
	var asker sync.WaitGroup
	asker.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(time.Millisecond):
				answers[s.decide()] = true
			}
		}
	})
	defer asker.Wait()
	defer close(done)
	change()
	return answers
}
