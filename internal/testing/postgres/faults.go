package postgres

import (
	"context"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Crash ends the cluster with no checkpoint and no farewell to its clients or standbys.
func (s *Server) Crash(t testing.TB) {
	t.Helper()
	must(t, s.run("pg_ctl", "stop", "--pgdata=data", "--mode=immediate"))
	s.isDown = true
}

// Recover starts a cluster that has crashed.
func (s *Server) Recover(t testing.TB) {
	t.Helper()
	must(t, s.start())
	s.isDown = false
}

func (s *Server) copy(t testing.TB, options ...string) *Server {
	t.Helper()
	options = append(options, "--pgdata=data", "--checkpoint=fast", "--no-sync", "--no-manifest", "--dbname="+s.URL("postgres"))
	other, err := launch([]string{"fsync=off", "wal_retrieve_retry_interval=100ms"}, "pg_basebackup", options...)
	must(t, err)
	t.Cleanup(func() { must(t, other.Stop()) })
	return other
}

// Copy starts a cluster that has all that this one has now, and gets nothing later.
func (s *Server) Copy(t testing.TB) *Server {
	t.Helper()
	return s.copy(t)
}

// Standby starts a copy, and returns once each commit waits until the copy has it.
func (s *Server) Standby(t testing.TB) *Server {
	t.Helper()
	standby := s.copy(t, "--write-recovery-conf")
	conn := Connect(t, s.URL("postgres"))
	for _, sql := range []string{"ALTER SYSTEM SET synchronous_standby_names = '*'", "SELECT pg_reload_conf()"} {
		_, err := conn.Exec(t.Context(), sql)
		must(t, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for isWaitedFor := false; !isWaitedFor; time.Sleep(10 * time.Millisecond) {
		must(t, conn.QueryRow(ctx, "SELECT EXISTS (SELECT FROM pg_stat_replication WHERE sync_state = 'sync')").Scan(&isWaitedFor))
	}
	return standby
}

// Promote makes a standby take writes.
func (s *Server) Promote(t testing.TB) {
	t.Helper()
	must(t, s.run("pg_ctl", "promote", "--pgdata=data"))
}

// Dump saves a database with pg_dump, and returns a function that puts that in the place of what it has by then.
func (s *Server) Dump(t testing.TB, url string) (restore func()) {
	t.Helper()
	must(t, s.run("pg_dump", "--format=custom", "--no-sync", "--file=dump", url))
	return func() {
		t.Helper()
		must(t, s.run("pg_restore", "--clean", "--single-transaction", "--dbname="+url, "dump"))
	}
}

// Connect opens a connection, which is closed when the test ends.
func Connect(t testing.TB, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) }) // the cluster may have crashed
	return conn
}
