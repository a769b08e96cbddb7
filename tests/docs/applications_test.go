package docs

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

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

func saveProgram(t *testing.T, language, name string) string {
	t.Helper()
	all := examples(t, "docs/applications.md")
	path := filepath.Join(t.TempDir(), name)
	write(t, path, all[slices.IndexFunc(all, func(e example) bool { return e.language == language })].text)
	return path
}

func TestGoProgramDecidesAndFailsClosed(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "allowed")
	target{}.run(t, "go", "build", "-o", binary, saveProgram(t, "go", "main.go"))
	expectDecisions(t, binary)
}

func TestPythonProgramDecidesAndFailsClosed(t *testing.T) {
	program.Need(t, "python3")
	expectDecisions(t, "python3", saveProgram(t, "python", "allowed.py"))
}

func expectDecisions(t *testing.T, command ...string) {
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
		if got := c.to.run(t, slices.Concat(command, []string{"petrov", c.action, "АБВГ.436234.001 СБ"})...); got != c.want {
			t.Errorf("on %s: got %q, want %s", c.name, got, c.want)
		}
	}
}
