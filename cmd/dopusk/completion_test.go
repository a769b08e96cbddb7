package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// completions are lines, and what Tab offers at their end. The working folder holds cards.csv.
var completions = map[string]string{
	"dopusk ex":                         "explain export",
	"dopusk token ":                     "create list revoke",
	"dopusk --state serve au":           "audit",
	"dopusk serve --tls":                "--tls-cert --tls-key",
	"dopusk import --dry-run --sta":     "--state",
	"dopusk export --format ":           "csv postgres xlsx",
	"dopusk check --format j":           "json junit",
	"dopusk who --context '{ }' re":     "register relabel",
	"dopusk explain --json bob v":       "view",
	"dopusk explain --label=open bob v": "view",
	"dopusk import c":                   "cards.csv",
	"dopusk bundle build -o c":          "cards.csv",
}

func TestTabInBash(t *testing.T) {
	t.Parallel()
	// insert-completions puts on the line all that Tab would offer, and Ctrl-A with echo then prints the line.
	const setup = `source <(dopusk completion bash); bind '"\t": insert-completions'` + "\n"
	tab := func(line string) []string {
		return shellOutput(t, setup+line+"\t\x01echo \n", "bash", "--norc", "-i")
	}
	for line, want := range completions {
		before := strings.ReplaceAll(line[:strings.LastIndex(line, " ")+1], "'", "")
		if got := strings.Join(tab(line), " "); got != before+want {
			t.Errorf("%q became %q, want it to end in %q", line, got, want)
		}
	}
	if got := tab("dopusk export --format=x"); !slices.Contains(got, "--format=xlsx") {
		t.Errorf("--format=x became %q", got)
	}
}

func TestTabInFish(t *testing.T) {
	t.Parallel()
	for line, want := range completions {
		got := shellOutput(t, "", "fish", "--no-config", "-c", `dopusk completion fish | source; complete -C $argv[1] | cut -f 1`, line)
		if slices.Sort(got); strings.Join(got, " ") != want {
			t.Errorf("%q is offered %q, want %q", line, got, want)
		}
	}
}

// shellOutput returns the words that a shell printed.
func shellOutput(t *testing.T, input, name string, args ...string) []string {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s is not installed", name)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "cards.csv"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	shell := exec.CommandContext(t.Context(), name, args...)
	shell.Dir, shell.Stdin = dir, strings.NewReader(input)
	shell.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "TERM=xterm", "GORACE=atexit_sleep_ms=0"}
	shell.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // or an interactive shell takes the developer's terminal
	out, err := shell.Output()
	if err != nil {
		t.Fatalf("%v: %v", shell, err)
	}
	return strings.Fields(string(out))
}
