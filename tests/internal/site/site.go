// Package site starts a real archive behind a real HTTP server on loopback, for tests.
package site

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/data/example"
	"dopusk/server"
	"dopusk/server/archive"
)

// A Site is a running service. It stops when the test ends.
type Site struct {
	*archive.Archive
	Options archive.Options
	URL     string

	t      testing.TB
	writer *archive.Archive // the same one, or see [Main]
	server *httptest.Server
	stop   context.CancelFunc
}

// Start serves the options' rules. The state folder and the log default to the test's own.
func Start(t testing.TB, options archive.Options) *Site {
	t.Helper()
	return StartWith(t, options, server.Options{})
}

// StartWith is Start with options for the server, whose log it fills in. The public URL may be whole, or be just
// a path on the site's own address.
func StartWith(t testing.TB, options archive.Options, web server.Options) *Site {
	t.Helper()
	if options.State == "" {
		if options.State = t.TempDir(); databases != nil && options.Database == "" {
			options.Database, options.Files = databases.NewURL(t), t.TempDir()
		}
	}
	if web.Log = options.Log; options.Log == nil {
		web.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn})) // a line a request would bury a failure
		options.Log = slog.New(slog.NewTextHandler(t.Output(), nil))
	}
	a, err := archive.Open(options)
	if err != nil {
		t.Fatal(err)
	}
	running, stop := context.WithCancel(context.Background())
	s := &Site{Archive: a, writer: a, Options: options, t: t, server: httptest.NewUnstartedServer(nil), stop: stop}
	s.URL = "http://" + s.server.Listener.Addr().String()
	if web.Stopping = running.Done(); !strings.Contains(web.PublicURL, "://") {
		web.PublicURL = s.URL + web.PublicURL
	}
	s.server.Config.Handler = server.Handler(a, web)
	if databases != nil && options.Database != "" {
		s.server.Config.Handler = s.addWriter(s.server.Config.Handler, web)
	}
	s.server.Start()
	t.Cleanup(s.Stop)
	if err := cmp.Or(a.Load(t.Context()), s.writer.Load(t.Context())); err != nil {
		t.Fatal(err)
	}
	return s
}

// Example serves the example enterprise with its cards.
func Example(t testing.TB) *Site {
	t.Helper()
	s := Start(t, archive.Options{Rules: Folder(t, example.Rules())})
	s.Fill(example.Cards())
	return s
}

// Folder copies files to a temporary folder.
func Folder(t testing.TB, files fs.FS) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "rules")
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return dir
}

// Fill imports a table that must have no bad row.
func (s *Site) Fill(table []byte) archive.ImportReport {
	s.t.Helper()
	report, err := s.writer.Import(s.t.Context(), bytes.NewReader(table), archive.ImportOptions{}, nil)
	if err != nil || !report.Accepted {
		s.t.Fatalf("import: %v %v", err, report.Problems)
	}
	return report
}

// Stop releases the state folder. It may be called twice.
func (s *Site) Stop() {
	s.stop()
	s.server.Close()
	err := s.Close()
	if s.writer != s.Archive {
		err = errors.Join(err, s.writer.Close())
	}
	if err != nil {
		s.t.Error(err)
	}
}
