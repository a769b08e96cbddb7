package site

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"dopusk/internal/testing/postgres"
	"dopusk/server"
	"dopusk/server/archive"
)

// databases is set in a run on the shared kind of state.
var databases *postgres.Server

// Main runs a package's tests. With DOPUSK_TEST_STATE=shared, each site that is given no state gets a database.
// Its imports, its reloads and the API's writes then go through a second server, so that each read shows the two as one.
func Main(m *testing.M) {
	if err := run(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(m *testing.M) (err error) {
	switch kind := os.Getenv("DOPUSK_TEST_STATE"); kind {
	case "":
		m.Run()
		return nil
	case "shared":
	default:
		return fmt.Errorf("DOPUSK_TEST_STATE is %q, and can only be shared", kind)
	}
	databases, err = postgres.Launch("fsync=off", "max_connections=500")
	if errors.Is(err, postgres.ErrAbsent) && os.Getenv("CI") == "" {
		fmt.Println("SKIP:", err)
		return nil
	} else if err != nil {
		return err
	}
	m.Run()
	return databases.Stop()
}

// IsShared reports whether this is a run on the shared kind of state.
func IsShared() bool { return databases != nil }

// SkipIfShared is for a test that is about the state folder itself.
func SkipIfShared(t testing.TB, reason string) {
	t.Helper()
	if databases != nil {
		t.Skip("only for a state folder: " + reason)
	}
}

// Connect opens the site's database until the test ends.
func (s *Site) Connect() *pgx.Conn {
	s.t.Helper()
	conn, err := pgx.Connect(s.t.Context(), s.Options.Database)
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = conn.Close(context.Background()) }) // the test has had its answers
	return conn
}

// Reload takes up the newest rules.
func (s *Site) Reload(ctx context.Context) {
	if s.writer != s.Archive {
		s.writer.Reload(ctx)
	}
	s.Archive.Reload(ctx)
}

// addWriter opens the second server, and returns a handler that shares the requests between the two.
func (s *Site) addWriter(reads http.Handler, web server.Options) http.Handler {
	options := s.Options
	options.State = s.t.TempDir()
	writer, err := archive.Open(options)
	if err != nil {
		s.t.Fatal(err)
	}
	s.writer = writer
	writes := server.Handler(writer, web)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		isStored := strings.HasPrefix(r.URL.Path, "/v1/cards") || strings.HasPrefix(r.URL.Path, "/v1/suspensions")
		if isStored && r.Method != http.MethodGet && r.Method != http.MethodHead {
			writes.ServeHTTP(w, r)
		} else {
			reads.ServeHTTP(w, r)
		}
	})
}
