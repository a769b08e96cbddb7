// Package postgres runs a PostgreSQL of the test's own, which listens only on a socket in a temporary folder.
package postgres

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

// A Server is a running cluster. It stops when the test ends.
type Server struct {
	bin, dir string
	owner    *syscall.Credential // nil unless the test runs as root
}

// Start makes a new cluster. Without PostgreSQL it skips the test, or fails it if CI is set.
func Start(t testing.TB) *Server {
	t.Helper()
	s := &Server{bin: findPrograms(t)}
	dir, err := os.MkdirTemp("", "pg") // t.TempDir is too long for a socket, and closed to other users
	must(t, err)
	s.dir = dir
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	if os.Getuid() == 0 { // PostgreSQL refuses to run as root
		s.owner = nobody(t)
		must(t, os.Chown(dir, int(s.owner.Uid), int(s.owner.Gid)))
	}
	s.run(t, "initdb", "--pgdata=data", "--username=test", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
	s.run(t, "pg_ctl", "start", "--pgdata=data", "--log=log", "--options=-c listen_addresses='' -c fsync=off -k '"+dir+"'")
	t.Cleanup(func() { s.run(t, "pg_ctl", "stop", "--pgdata=data", "--mode=fast") })
	return s
}

func findPrograms(t testing.TB) string {
	t.Helper()
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); found != nil {
		return filepath.Dir(found[len(found)-1])
	}
	if path, err := exec.LookPath("initdb"); err == nil {
		path, err = filepath.EvalSymlinks(path)
		must(t, err)
		return filepath.Dir(path)
	}
	const cause = "PostgreSQL is not installed, so the SQL filter is not tested"
	if os.Getenv("CI") != "" {
		t.Fatal(cause)
	}
	t.Skip(cause)
	return ""
}

func nobody(t testing.TB) *syscall.Credential {
	t.Helper()
	u, err := user.Lookup("nobody")
	must(t, err)
	uid, err := strconv.Atoi(u.Uid)
	must(t, err)
	gid, err := strconv.Atoi(u.Gid)
	must(t, err)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

// command has an environment of its own, so that no PG* variable can lead it to another cluster.
func (s *Server) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(s.bin, name), args...)
	command.Dir, command.Env = s.dir, []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=C"}
	command.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	return command
}

func (s *Server) run(t testing.TB, name string, args ...string) {
	t.Helper()
	if out, err := s.command(name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
}

// A Database is an open connection, which is for one goroutine.
type Database struct {
	*pgx.Conn
	server  *Server
	address string
}

// Create makes an empty database, with the options of CREATE DATABASE.
func (s *Server) Create(t testing.TB, name, options string) *Database {
	t.Helper()
	address := func(name string) string {
		return fmt.Sprintf("host='%s' port=5432 user=test dbname=%s sslmode=disable", s.dir, name)
	}
	s.run(t, "psql", "-X", "--command=CREATE DATABASE "+name+" "+options, address("postgres"))
	conn, err := pgx.Connect(t.Context(), address(name))
	must(t, err)
	t.Cleanup(func() { must(t, conn.Close(context.Background())) })
	return &Database{conn, s, address(name)}
}

// Psql feeds a script to the real psql.
func (d *Database) Psql(script []byte) error {
	command := d.server.command("psql", "-X", "--quiet", d.address)
	command.Stdin = bytes.NewReader(script)
	if out, err := command.CombinedOutput(); err != nil || len(out) > 0 {
		return fmt.Errorf("psql: %v\n%s", command.ProcessState, out)
	}
	return nil
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
