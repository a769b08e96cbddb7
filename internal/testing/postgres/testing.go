package postgres

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"sync/atomic"
	"testing"
)

// Require skips a test on a machine without PostgreSQL, or fails it if CI is set.
func Require(t testing.TB) {
	t.Helper()
	_, err := Programs()
	if err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	must(t, err)
}

// Start makes a new cluster, which stops when the test ends. It calls [Require].
func Start(t testing.TB) *Server {
	t.Helper()
	Require(t)
	s, err := Launch("fsync=off")
	must(t, err)
	t.Cleanup(func() { must(t, s.Stop()) })
	return s
}

// Create is [Server.NewDatabase] for a test.
func (s *Server) Create(t testing.TB, name, options string) *Database {
	t.Helper()
	db, err := s.NewDatabase(t.Context(), name, options)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close(context.Background())) })
	return db
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// databases are counted, since a test may have fixed the source of random numbers.
var databases atomic.Int64

// NewURL makes an empty database, and returns the URL that dopusk takes.
func (s *Server) NewURL(t testing.TB) string {
	t.Helper()
	name := fmt.Sprint("test_", databases.Add(1))
	must(t, s.run("psql", "-X", "--command=CREATE DATABASE "+name, s.URL("postgres")))
	return s.URL(name)
}

// URL leads to a database by the cluster's socket.
func (s *Server) URL(database string) string {
	return "postgres:///" + database + "?user=test&port=5432&sslmode=disable&host=" + url.QueryEscape(s.dir)
}
