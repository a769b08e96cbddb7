// Package docs runs the snippets of the documentation against a real server on loopback.
package docs

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/site"
)

// snippets gives a page's fenced blocks in one language, of which it must have some.
func snippets(t *testing.T, page, language string) (all []string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "docs", page))
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)\n```$").FindAllStringSubmatch(string(text), -1) {
		all = append(all, match[1])
	}
	if all == nil {
		t.Fatalf("%s has no %s block", page, language)
	}
	return all
}

func needProgram(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal(err)
		}
		t.Skipf("%s is not installed, so its snippets are not run", program)
	}
}

// A target is where a snippet sends its calls.
type target struct{ url, token string }

func (to target) run(t *testing.T, command ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "DOPUSK_URL="+to.url, "DOPUSK_TOKEN="+to.token, "no_proxy=*", "PYTHONUTF8=1"), t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v", command, err)
	}
	return strings.TrimSpace(string(out))
}

func TestCurlPrintsWhatThePagesShow(t *testing.T) {
	needProgram(t, "curl")
	s := site.Example(t)
	example := target{s.URL, s.App().Token}
	for _, block := range slices.Concat(snippets(t, "applications.md", "console"), snippets(t, "authzen.md", "console")) {
		lastLine := strings.LastIndex(block, "\n") + 1
		command, shown := strings.TrimPrefix(block[:lastLine], "$ "), block[lastLine:]
		want := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(shown), "…", ".+") + "$")
		if got := example.run(t, "sh", "-c", command); !want.MatchString(got) {
			t.Errorf("%sgot  %s\nwant %s", command, got, shown)
		}
	}
}

func saveProgram(t *testing.T, language, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(snippets(t, "applications.md", language)[0]), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestGoProgramDecidesAndFailsClosed(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "allowed")
	target{}.run(t, "go", "build", "-o", binary, saveProgram(t, "go", "main.go"))
	expectDecisions(t, binary)
}

func TestPythonProgramDecidesAndFailsClosed(t *testing.T) {
	needProgram(t, "python3")
	expectDecisions(t, "python3", saveProgram(t, "python", "allowed.py"))
}

func expectDecisions(t *testing.T, program ...string) {
	t.Helper()
	answering := func(handle http.HandlerFunc) target {
		server := httptest.NewServer(handle)
		t.Cleanup(server.Close)
		return target{server.URL, "token"}
	}
	canned := func(status int, body string) target {
		return answering(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(status)
			fmt.Fprint(w, body)
		})
	}
	s := site.Example(t)
	example := target{s.URL, s.App().Token}
	for _, c := range []struct {
		name         string
		to           target
		action, want string
	}{
		{"a grant", example, "view", "true"},
		{"no grant", example, "copy", "false"},
		{"an unknown action", example, "read", "false"},
		{"a wrong token", target{s.URL, "wrong"}, "view", "false"},
		{"a dropped connection", answering(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }), "view", "false"},
		{"a failure that says allow", canned(500, `{"allow":true}`), "view", "false"},
		{"a proxy's page", canned(200, "<html>"), "view", "false"},
		{"an answer cut short", canned(200, `{"allow":true,`), "view", "false"},
		{"text for a boolean", canned(200, `{"allow":"false"}`), "view", "false"},
	} {
		if got := c.to.run(t, slices.Concat(program, []string{"petrov", c.action, "АБВГ.436234.001 СБ"})...); got != c.want {
			t.Errorf("on %s: got %q, want %s", c.name, got, c.want)
		}
	}
}
