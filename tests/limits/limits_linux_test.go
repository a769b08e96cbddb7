// Package limits goes past each limit of docs/limits.md, with the real program under a cap on memory and time.
package limits

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

// capped makes the system kill the program at 400 MiB of memory or 5 s on the processor.
// Unlike the clock's, that time does not grow on a busy machine.
func capped(t *testing.T, dir string, args ...string) *exec.Cmd {
	command := program.Command(t, dir, args...)
	command.Path, command.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -d 409600 && ulimit -t 5 && exec "$@"`, "sh"}, command.Args...)
	command.Env = append(command.Env, "GOMAXPROCS=2")
	return command
}

func starter(t *testing.T) (dir string) {
	t.Parallel()
	dir = t.TempDir()
	program.Run(t, dir, "init")
	return dir
}

// expectRefused wants status 1. A program that meets a cap has another.
func expectRefused(t *testing.T, command *exec.Cmd, phrase string) {
	t.Helper()
	out, err := command.CombinedOutput()
	if exit, _ := errors.AsType[*exec.ExitError](err); exit == nil || exit.ExitCode() != 1 || !strings.Contains(string(out), phrase) || len(out) > 2000 {
		t.Errorf("got %v, want status 1 and a short message with %q:\n%.1000s", err, phrase, out)
	}
}

func write(t *testing.T, dir, name, text string) {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
