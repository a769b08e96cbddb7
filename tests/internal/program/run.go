package program

import (
	"errors"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience only catches a hang.
const patience = 2 * time.Minute

// Command prepares the program to run in dir, where ./rules and ./state are its defaults.
func Command(t testing.TB, dir string, args ...string) *exec.Cmd {
	t.Helper()
	command := exec.Command(Build(t), args...)
	command.Dir = dir
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "DOPUSK_") })
	return command
}

// Run returns the stdout of a command that must succeed.
func Run(t testing.TB, dir string, args ...string) string {
	t.Helper()
	var out strings.Builder
	command := Command(t, dir, args...)
	command.Stdout = &out
	p := Start(t, command)
	if err := p.Wait(); err != nil {
		t.Fatalf("dopusk %s: %v\n%s", strings.Join(args, " "), err, p.Log())
	}
	return out.String()
}

// A Process is a command that was started. It is killed when the test ends.
type Process struct {
	*os.Process
	t     testing.TB
	log   log
	ended chan struct{}
	err   error
}

// Start starts a command, and keeps its stderr.
func Start(t testing.TB, command *exec.Cmd) *Process {
	t.Helper()
	p := &Process{t: t, ended: make(chan struct{})}
	command.Stderr = &p.log
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	p.Process = command.Process
	go func() {
		p.err = command.Wait()
		close(p.ended)
	}()
	t.Cleanup(p.Kill)
	return p
}

// Log is what the process has written to stderr so far.
func (p *Process) Log() string { return p.log.String() }

// Wait returns once the process has ended, with an error unless its status was 0.
func (p *Process) Wait() error {
	select {
	case <-p.ended:
		return p.err
	case <-time.After(patience):
		return errors.New("the process does not end")
	}
}

// Kill is kill -9. It returns once the process is gone.
func (p *Process) Kill() {
	_ = p.Process.Kill() // it may have ended
	<-p.ended
}

// Stop asks the process to end, which it must do with status 0.
func (p *Process) Stop() {
	p.t.Helper()
	if err := errors.Join(p.Signal(syscall.SIGTERM), p.Wait()); err != nil {
		p.t.Fatalf("stopping: %v\n%s", err, p.Log())
	}
}

// A Server is a running `dopusk serve`.
type Server struct {
	*Process
	URL string
}

var listening = regexp.MustCompile(`listening"?[ ,]"?url"?[=:]"?(https?://[^\s"]+)[\s"]`)

// Serve runs `dopusk serve` in dir on a free loopback port, and returns once it answers.
// The flags must leave the log's level at info or lower, because the log tells the port.
func Serve(t testing.TB, dir string, flags ...string) *Server {
	t.Helper()
	return Listen(t, Command(t, dir, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...))
}

// Listen is [Serve] for a command that is prepared already.
func Listen(t testing.TB, command *exec.Cmd) *Server {
	t.Helper()
	p := Start(t, command)
	for deadline := time.After(patience); ; {
		if found := listening.FindStringSubmatch(p.Log()); found != nil {
			return &Server{p, found[1]}
		}
		select {
		case <-p.ended:
			t.Fatalf("the server did not start: %v\n%s", p.err, p.Log())
		case <-deadline:
			t.Fatalf("the server does not listen:\n%s", p.Log())
		case <-time.After(5 * time.Millisecond):
		}
	}
}

// A log may be read while it is written.
type log struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}
