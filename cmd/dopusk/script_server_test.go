package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// serverLife only keeps a server that hangs from outliving the tests.
const serverLife = 5 * time.Minute

type serverKey struct{}

// A scriptServer is the server that a script started last.
type scriptServer struct {
	process *exec.Cmd
	rest    chan []byte // what it printed once it was ready
}

func serverOf(ts *testscript.TestScript) *scriptServer { return ts.Value(serverKey{}).(*scriptServer) }

func startServe(ts *testscript.TestScript, flags []string) {
	serverOf(ts).start(ts, "serve", flags, "listening")
}

func startDemo(ts *testscript.TestScript, flags []string) {
	serverOf(ts).start(ts, "demo", flags, "Ctrl-C")
}

func (s *scriptServer) start(ts *testscript.TestScript, name string, flags []string, readyMark string) {
	ctx, cancel := context.WithTimeout(context.Background(), serverLife)
	ts.Defer(cancel)
	process := exec.CommandContext(ctx, "dopusk", append([]string{name, "--listen", "127.0.0.1:0"}, flags...)...)
	process.Dir = ts.MkAbs(".")
	for _, name := range []string{"PATH", "TMPDIR", "GORACE", "GOCOVERDIR", "DOPUSK_RULES", "DOPUSK_STATE", "DOPUSK_DATABASE", "DOPUSK_FILES"} {
		if value := ts.Getenv(name); value != "" {
			process.Env = append(process.Env, name+"="+value)
		}
	}
	pipe, err := process.StdoutPipe()
	ts.Check(err)
	process.Stderr = process.Stdout
	ts.Check(process.Start())
	ts.Defer(func() { _, _ = process.Process.Kill(), process.Wait() }) // they fail if it was signalled

	output, printed := bufio.NewReader(pipe), ""
	for !strings.Contains(printed, readyMark) {
		line, err := output.ReadString('\n')
		if printed += line; err != nil {
			ts.Fatalf("the server ended before it was ready:\n%s", printed)
		}
	}
	rest := make(chan []byte, 1)
	go func() {
		text, _ := io.ReadAll(output)
		rest <- text
	}()
	*s = scriptServer{process, rest}
	ts.Setenv("URL", regexp.MustCompile(`https?://127\.0\.0\.1:\d+`).FindString(printed))
	fmt.Fprint(ts.Stdout(), printed)
}

func signalServer(ts *testscript.TestScript, args []string) {
	s := serverOf(ts)
	signal := map[string]os.Signal{"TERM": syscall.SIGTERM, "INT": os.Interrupt, "KILL": os.Kill}[args[0]]
	if signal == nil || s.process == nil {
		ts.Fatalf("signal takes TERM, INT or KILL, and needs a server")
	}
	ts.Check(s.process.Process.Signal(signal))
	fmt.Fprintf(ts.Stderr(), "%s", <-s.rest)
	if err := s.process.Wait(); signal != os.Kill {
		ts.Check(err)
	}
}

func callServer(ts *testscript.TestScript, args []string) {
	request, err := http.NewRequest(args[1], ts.Getenv("URL")+args[2], strings.NewReader(strings.Join(args[3:], " ")))
	ts.Check(err)
	request.Close = true
	if token := ts.Getenv("TOKEN"); token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	if hops := ts.Getenv("FORWARDED"); hops != "" {
		request.Header.Set("X-Forwarded-For", hops)
	}
	client := http.Client{Transport: &http.Transport{TLSClientConfig: clientTLS(ts), ForceAttemptHTTP2: true}}
	response, err := client.Do(request)
	ts.Check(err)
	defer response.Body.Close()
	_, err = io.Copy(ts.Stdout(), response.Body)
	ts.Check(err)
	if strconv.Itoa(response.StatusCode) != args[0] {
		ts.Fatalf("status %d, want %s", response.StatusCode, args[0])
	}
}
