// Package postgres runs a PostgreSQL of its caller's own, which listens only on a socket in a temporary folder.
package postgres

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/jackc/pgx/v5"
)

// ErrAbsent is returned by [Launch] on a machine without PostgreSQL.
var ErrAbsent = errors.New("PostgreSQL is not installed")

// A Server is a running cluster.
type Server struct {
	bin, dir string
	owner    *syscall.Credential // nil unless the caller runs as root
	settings []string
	isDown   bool
}

// Launch makes and starts a new cluster. A setting is name=value.
func Launch(settings ...string) (*Server, error) {
	return launch(settings, "initdb", "--pgdata=data", "--username=test", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
}

// launch starts the cluster that a program makes.
func launch(settings []string, maker string, args ...string) (s *Server, err error) {
	s = &Server{settings: settings}
	if s.bin, err = Programs(); err != nil {
		return nil, err
	}
	if s.dir, err = os.MkdirTemp("", "pg"); err != nil { // t.TempDir is too long for a socket, and closed to other users
		return nil, err
	}
	if err = s.giveAway(); err == nil {
		err = s.run(maker, args...)
	}
	if err == nil {
		err = s.start()
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(s.dir))
	}
	return s, nil
}

// giveAway is for root, as whom PostgreSQL refuses to run.
func (s *Server) giveAway() (err error) {
	if os.Getuid() != 0 {
		return nil
	}
	if s.owner, err = nobody(); err != nil {
		return err
	}
	return os.Chown(s.dir, int(s.owner.Uid), int(s.owner.Gid))
}

func (s *Server) start() error {
	options := "--options=-c listen_addresses='' -k '" + s.dir + "'"
	for _, setting := range s.settings {
		options += " -c " + setting
	}
	return s.run("pg_ctl", "start", "--pgdata=data", "--log=log", options)
}

// Stop ends the cluster, and removes its files.
func (s *Server) Stop() (err error) {
	if !s.isDown {
		err = s.run("pg_ctl", "stop", "--pgdata=data", "--mode=fast")
	}
	return errors.Join(err, os.RemoveAll(s.dir))
}

// Programs returns the folder that has initdb and the rest, or [ErrAbsent].
func Programs() (string, error) {
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); found != nil {
		return filepath.Dir(found[len(found)-1]), nil
	}
	path, err := exec.LookPath("initdb")
	if err != nil {
		return "", ErrAbsent
	}
	path, err = filepath.EvalSymlinks(path)
	return filepath.Dir(path), err
}

func nobody() (*syscall.Credential, error) {
	u, err := user.Lookup("nobody")
	if err != nil {
		return nil, err
	}
	uid, errUser := strconv.Atoi(u.Uid)
	gid, errGroup := strconv.Atoi(u.Gid)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(errUser, errGroup)
}

// command has an environment of its own, so that no PG* variable can lead it to another cluster.
func (s *Server) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(filepath.Join(s.bin, name), args...)
	command.Dir, command.Env = s.dir, []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=C"}
	command.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	return command
}

func (s *Server) run(name string, args ...string) error {
	if out, err := s.command(name, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", name, err, out)
	}
	return nil
}

// A Database is an open connection, which is for one goroutine.
type Database struct {
	*pgx.Conn
	server  *Server
	address string
}

// NewDatabase makes an empty database, with the options of CREATE DATABASE.
func (s *Server) NewDatabase(ctx context.Context, name, options string) (*Database, error) {
	address := func(name string) string {
		return fmt.Sprintf("host='%s' port=5432 user=test dbname=%s sslmode=disable", s.dir, name)
	}
	if err := s.run("psql", "-X", "--command=CREATE DATABASE "+name+" "+options, address("postgres")); err != nil {
		return nil, err
	}
	conn, err := pgx.Connect(ctx, address(name))
	if err != nil {
		return nil, err
	}
	return &Database{conn, s, address(name)}, nil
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
