package main

import (
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// blocks returns the code blocks of one language in a page of the docs.
func blocks(t *testing.T, page, language string) (all []string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "docs", page))
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		all = append(all, match[1])
	}
	if len(all) == 0 {
		t.Fatalf("%s has no %s block: %v", page, language, err)
	}
	return all
}

// runConsole runs the lines after "$ " and "> " in one shell. The others are what it must print, where … is any text.
func runConsole(t *testing.T, dir, console string) {
	t.Helper()
	for _, program := range []string{"bash", "git", "curl"} {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
			t.Skipf("%s is not installed", program)
		}
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil || free.Close() != nil {
		t.Fatal("no port is free")
	}
	var script, want string
	for line := range strings.Lines(strings.ReplaceAll(console, "127.0.0.1:8181", free.Addr().String())) {
		if strings.HasPrefix(line, "$ ") || strings.HasPrefix(line, "> ") {
			script += line[2:]
		} else {
			want += strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*")
		}
	}

	ctx, cancel := context.WithTimeout(t.Context(), serverLife)
	defer cancel()
	shell := exec.CommandContext(ctx, "bash", "-e", "-c", "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n"+script)
	shell.Cancel = func() error { return shell.Process.Signal(syscall.SIGTERM) }
	shell.Dir, shell.Stderr = dir, t.Output()
	shell.Env = []string{
		"PATH=" + os.Getenv("PATH"), "DOPUSK_LISTEN=" + free.Addr().String(), "GORACE=atexit_sleep_ms=0",
		"GIT_AUTHOR_NAME=Example", "GIT_COMMITTER_NAME=Example", "EMAIL=admin@example.com",
	}
	if got, err := shell.Output(); err != nil || !regexp.MustCompile("^"+want+"$").Match(got) {
		t.Errorf("%v; it printed:\n%s", err, got)
	}
}

func TestShippingPageRuns(t *testing.T) {
	t.Parallel()
	runConsole(t, t.TempDir(), strings.Join(blocks(t, "shipping.md", "console"), ""))
}

func TestDesignationsPageRuns(t *testing.T) {
	runConsole(t, t.TempDir(), blocks(t, "designations.md", "console")[0])
}

func TestRulesInTheDocsPassCheck(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"rules.yaml": blocks(t, "rules.md", "yaml")[0], "site.rego": blocks(t, "site-policy.md", "rego")[0]} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	runConsole(t, dir, "$ dopusk check --rules . | head -n 1\nok: 2 users, 2 products, 1 rule; 2 tests passed; …\n")
}
