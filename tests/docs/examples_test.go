package docs

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/internal/testing/s3"
	"dopusk/tests/internal/nginx"
	"dopusk/tests/internal/program"
)

// A page with examples has a script in testdata, which takes them in order with the verbs of testdata/verbs.sh.
func TestExamplesRun(t *testing.T) {
	for _, name := range []string{"bash", "git", "curl", "openssl"} {
		program.Need(t, name)
	}
	for _, page := range pages(t) {
		if all := examples(t, page); all != nil {
			t.Run(path.Base(page), func(t *testing.T) {
				t.Parallel()
				runPage(t, strings.TrimSuffix(path.Base(page), ".md"), all)
			})
		}
	}
}

func runPage(t *testing.T, name string, all []example) {
	dir, address := t.TempDir(), freeAddress(t)
	loopback := strings.NewReplacer("127.0.0.1:8181", address, "--listen :8443", "--listen "+address)
	file := func(i int, ext string) string { return filepath.Join(dir, strconv.Itoa(i+1)+"."+ext) }
	shown := make([]string, len(all))
	for i, e := range all {
		text := loopback.Replace(e.text)
		if shown[i] = text; e.language == "console" {
			text, shown[i] = splitConsole(text)
		}
		write(t, file(i, "text"), text)
		write(t, file(i, "language"), e.language)
	}

	needed := partsFor(t, name)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute) // only so that a hang is reported with its page
	defer cancel()
	shell := exec.CommandContext(ctx, "bash", "-ec", read(t, "testdata", "verbs.sh")+read(t, "testdata", name+".sh"))
	shell.Cancel = func() error { return shell.Process.Signal(syscall.SIGTERM) }
	shell.Dir, shell.Stdout, shell.Stderr, shell.WaitDelay = t.TempDir(), t.Output(), t.Output(), time.Minute
	shell.Env = []string{
		"PATH=" + filepath.Dir(program.Build(t)) + ":" + os.Getenv("PATH"), "EXAMPLES=" + dir, "TMPDIR=" + t.TempDir(),
		"DOPUSK_LISTEN=" + address, "GIT_AUTHOR_NAME=Example", "GIT_COMMITTER_NAME=Example", "EMAIL=admin@example.com",
	}
	shell.Env = append(shell.Env, needed...)
	failure := shell.Run()

	for i, e := range all {
		printed, err := os.ReadFile(file(i, "printed"))
		_, notTaken := os.Stat(file(i, "taken"))
		switch {
		case notTaken != nil:
			t.Fatalf("testdata/%s.sh ended (%v) before this example:\n%s", name, failure, e.text)
		case err == nil && !matches(e.language, shown[i], string(printed)):
			t.Errorf("the page shows:\n%s\nbut what is printed is:\n%s", e.text, printed)
		}
	}
	if failure != nil {
		t.Errorf("testdata/%s.sh: %v", name, failure)
	}
}

// partsFor returns the variables that lead a page's script to the other programs that it needs.
func partsFor(t *testing.T, page string) []string {
	if page != "cluster" {
		return nil
	}
	postgres.Require(t)
	programs, _ := postgres.Programs() // they have just been found
	program.Need(t, "systemd-analyze")
	env := []string{"POSTGRES=" + programs, "PGBOUNCER=" + program.Need(t, "pgbouncer"), "PROXY=" + program.Need(t, "nginx"), "ROOT=" + program.Root}
	for _, variable := range s3.Start(t).Env() {
		env = append(env, "TEST_"+variable) // so that the servers have only what the page gives them
	}
	return env
}

func freeAddress(t *testing.T) string {
	t.Helper()
	address, err := nginx.FreeAddress()
	if err != nil {
		t.Fatal(err)
	}
	return address
}

// splitConsole parts what is typed from what is printed. A command follows "$ ", and goes on after "> ",
// a backslash or an open quote.
func splitConsole(console string) (typed, printed string) {
	for line := range strings.Lines(console) {
		switch {
		case strings.HasPrefix(line, "$ "), strings.HasPrefix(line, "> "):
			typed += line[2:]
		case strings.HasSuffix(typed, "\\\n"), strings.Count(typed, "'")%2 == 1:
			typed += line
		default:
			printed += line
		}
	}
	return typed, printed
}

// matches takes … for any text within a line.
func matches(language, shown, printed string) bool {
	var compact bytes.Buffer
	if language == "json" && json.Compact(&compact, []byte(shown)) == nil {
		shown = compact.String()
	}
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(shown)), "…", ".*")
	return regexp.MustCompile("^" + pattern + "$").MatchString(strings.TrimSpace(printed))
}
