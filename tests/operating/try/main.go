// Try is `make cluster`: it runs three servers of the given dopusk behind the manual's nginx, all on loopback.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"dopusk/internal/testing/postgres"
	"dopusk/internal/testing/s3"
	"dopusk/server/archive"
	"dopusk/tests/internal/nginx"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: try PATH-OF-DOPUSK")
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := run(ctx, os.Args[1])
	isInterrupted := ctx.Err() != nil
	if stop(); err != nil && !isInterrupted {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func find(name string) string {
	path, _ := exec.LookPath(name)
	forRoot, _ := exec.LookPath("/usr/sbin/" + name)
	return cmp.Or(path, forRoot)
}

func checkInstalled() error {
	_, errPostgres := postgres.Programs()
	var missing []string
	if errPostgres != nil {
		missing = append(missing, "postgresql")
	}
	for _, name := range []string{"nginx", "git"} {
		if find(name) == "" {
			missing = append(missing, name)
		}
	}
	if missing != nil {
		return fmt.Errorf("a cluster needs programs that are not installed; on Debian: apt install %s", strings.Join(missing, " "))
	}
	return nil
}

func run(ctx context.Context, dopusk string) error {
	if err := checkInstalled(); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "dopusk-cluster-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	fmt.Println("Starting PostgreSQL, S3, three servers and nginx…")
	database, err := postgres.Launch()
	if err != nil {
		return err
	}
	defer database.Stop()
	o := archive.Options{Database: database.URL("postgres"), Rules: filepath.Join(dir, "rules"), Ref: "main", State: dir}
	switch store, err := s3.Launch(); {
	case errors.Is(err, s3.ErrAbsent):
		fmt.Printf("%v. The files go to a shared folder instead.\n", err)
		o.Files = filepath.Join(dir, "files")
		if err := os.Mkdir(o.Files, 0o700); err != nil {
			return err
		}
	case err != nil:
		return err
	default:
		defer store.Stop()
		o.Files = store.NewURL()
		for _, variable := range store.Env() {
			name, value, _ := strings.Cut(variable, "=")
			_ = os.Setenv(name, value) // the names are sound
		}
	}
	signIns, err := fill(ctx, o)
	if err != nil {
		return err
	}
	return serve(ctx, dopusk, o, signIns)
}

func serve(ctx context.Context, dopusk string, o archive.Options, signIns string) error {
	address, err := nginx.FreeAddress()
	if err != nil {
		return err
	}
	var addresses [3]string
	var list strings.Builder
	for i := range addresses {
		s, err := startServer(ctx, dopusk, o, fmt.Sprint("server", i+1), "http://"+address)
		if err != nil {
			return err
		}
		defer s.stop()
		addresses[i] = s.address
		fmt.Fprintf(&list, "  server %d  http://%s  process %d\n", i+1, s.address, s.Process.Pid)
	}
	config, err := nginx.ForCluster(address, addresses)
	if err != nil {
		return err
	}
	log, err := os.Create(filepath.Join(o.State, "nginx.log"))
	if err != nil {
		return err
	}
	defer log.Close()
	stop, err := nginx.Start(find("nginx"), o.State, address, config, log)
	if err != nil {
		said, _ := os.ReadFile(log.Name())
		return fmt.Errorf("%w\n%s", err, said)
	}
	defer stop()
	fmt.Printf(welcome, address, signIns, &list, o.Rules, o.State)
	<-ctx.Done()
	return nil
}

const welcome = `
An invented enterprise on three servers is at http://%[1]s

Open that address, and sign in as one of its people:

%[2]s
%[3]s
  rules  %[4]s, a git repository: commit to change them
  logs   %[5]s

Kill a server, or pause it, and watch the others with the admin's token:

  curl http://%[1]s/v1/status -H "Authorization: Bearer TOKEN"

Ctrl-C stops it all and removes its folders.
`
