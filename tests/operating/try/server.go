package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/nginx"
)

type server struct {
	*exec.Cmd
	address string
	ended   chan struct{}
}

// startServer returns once the server listens. Its state folder and its log are in the options' State.
func startServer(ctx context.Context, dopusk string, o archive.Options, name, publicURL string) (*server, error) {
	address, err := nginx.FreeAddress()
	if err != nil {
		return nil, err
	}
	log, err := os.Create(filepath.Join(o.State, name+".log"))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	s := &server{exec.Command(dopusk, "serve", "--listen", address, "--public-url", publicURL, "--trusted-proxy", "127.0.0.1",
		"--database", o.Database, "--files", o.Files, "--rules", o.Rules, "--ref", o.Ref, "--state", filepath.Join(o.State, name),
	), address, make(chan struct{})}
	s.Stderr = log
	s.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "DOPUSK_") }) // a real site's
	if err := s.Start(); err != nil {
		return nil, err
	}
	go func() {
		defer close(s.ended)
		_ = s.Wait() // killing it is what it is for
	}()
	for {
		if conn, err := net.Dial("tcp", address); err == nil {
			return s, conn.Close()
		}
		select {
		case <-ctx.Done():
			s.stop()
			return nil, ctx.Err()
		case <-s.ended:
			said, _ := os.ReadFile(log.Name())
			return nil, fmt.Errorf("%s did not start:\n%s", name, said)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// stop kills, since the server may be paused, and nothing of it is kept.
func (s *server) stop() {
	_ = s.Process.Kill() // it may have ended
	<-s.ended
}
