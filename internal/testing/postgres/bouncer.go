package postgres

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Each transaction gets another session than the last, and that is reset, so whatever relies on a session fails.
const bouncerSettings = `[databases]
* = host=%[1]s port=5432 user=test
[pgbouncer]
unix_socket_dir = %[1]s
listen_port = 6432
auth_type = any
pool_mode = transaction
server_round_robin = 1
server_reset_query_always = 1
max_client_conn = 500
`

// Bouncer starts PgBouncer in transaction mode. It returns a function that makes a URL of the cluster lead through it.
// Without PgBouncer the test is skipped, or fails if CI is set.
func (s *Server) Bouncer(t testing.TB) (through func(url string) string) {
	t.Helper()
	path, err := exec.LookPath("pgbouncer")
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("PgBouncer is not installed")
	}
	must(t, err)
	must(t, os.WriteFile(filepath.Join(s.dir, "pgbouncer.ini"), fmt.Appendf(nil, bouncerSettings, s.dir), 0o644))
	var log strings.Builder
	command := s.command("pgbouncer", "pgbouncer.ini")
	command.Path, command.Stderr = path, &log
	must(t, command.Start())
	stop := func() { _, _ = command.Process.Kill(), command.Wait() } // it may have ended
	t.Cleanup(stop)
	for end := time.Now().Add(time.Minute); time.Now().Before(end); time.Sleep(10 * time.Millisecond) {
		if conn, err := net.Dial("unix", filepath.Join(s.dir, ".s.PGSQL.6432")); err == nil {
			must(t, conn.Close())
			return func(url string) string { return strings.Replace(url, "port=5432", "port=6432", 1) }
		}
	}
	stop()
	t.Fatalf("PgBouncer does not listen:\n%s", &log)
	return nil
}
