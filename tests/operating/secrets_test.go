package operating

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

// Either half of a password is a leak.
const head, tail = "Qx7head", "Zk9tail"

func expectNoPassword(t *testing.T, place, text string) {
	t.Helper()
	for _, half := range []string{head, tail} {
		if at := strings.Index(text, half); at >= 0 {
			t.Errorf("%s shows the password: %q", place, text[max(0, at-200):at+len(half)])
		}
	}
}

func TestNoErrorShowsThePasswordOfAURL(t *testing.T) {
	t.Parallel()
	db, dir := newGuarded(t, head), t.TempDir() // so a password that is cut short gets in, and the database quotes the rest
	p := newPlant(t, "")
	for _, special := range []string{"", "@", "/", "?", "#", "%", `" `, "&" + tail + "="} {
		password := head + special + tail
		for _, address := range []string{db.url(password), "postgres://dopusk@/archive" + db.query + "&password=" + password, "user=dopusk password=" + password} {
			for _, command := range [][]string{{"serve", "--listen", "127.0.0.1:0"}, {"token", "list", address}} { // the second forgets the flag
				process := program.Start(t, p.with("DOPUSK_DATABASE="+address).command(dir, command...))
				err, said := process.Wait(), process.Log()
				if _, failed := errors.AsType[*exec.ExitError](err); !failed {
					t.Fatalf("%q takes %q: %v", command, address, err)
				}
				expectNoPassword(t, fmt.Sprintf("%q with %q", command, address), said)
			}
		}
	}
}

func TestNoPasswordReachesALogAnAnswerOrTheDisk(t *testing.T) {
	t.Parallel()
	const password = head + "@/?#&%" + tail
	db := newGuarded(t, password)
	p, bare := newPlant(t, db.url(url.QueryEscape(password))), "postgres://dopusk@/archive"+db.query
	token := p.run("token", "create", "--user", "admin")
	alter := func(how string) {
		_, err := db.Exec(t.Context(), "ALTER ROLE dopusk "+how)
		must(t, err)
	}
	for n, flags := range [][]string{
		nil,
		{"--database", bare + "&password=" + url.QueryEscape(password)},
		{"--database", bare, "--database-password-file", fileWith(t, password+"\r\n")},
	} {
		dir := t.TempDir()
		server := p.serve(dir, "127.0.0.1:0", append(flags, "--log-level", "debug")...)
		visit := func(want int) {
			for _, path := range []string{"/v1/status", "/metrics", "/readyz", "/v1/cards"} {
				got := ask(token, "GET", server.URL+path, "")
				if expectNoPassword(t, path, fmt.Sprint(got)); got.Status != want {
					t.Errorf("%s: %d, want %d: %s", path, got.Status, want, got.Body)
				}
			}
			expectNoPassword(t, "a write", fmt.Sprint(ask(token, "POST", server.URL+"/v1/cards", card(int64(n)))))
		}
		visit(http.StatusOK)
		alter("PASSWORD 'changed'")
		_, err := db.Exec(t.Context(), "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE usename = 'dopusk'")
		must(t, err)
		visit(http.StatusServiceUnavailable)
		alter("PASSWORD '" + password + "'")
		server.Stop()

		if expectNoPassword(t, "the log", server.Log()); !strings.Contains(server.Log(), "requests are refused") {
			t.Errorf("the log lacks the failure:\n%s", server.Log())
		}
		must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() {
				return err
			}
			content, err := fs.ReadFile(os.DirFS(dir), name)
			expectNoPassword(t, name, string(content))
			return err
		}))
	}
	expectNoPassword(t, "the database", db.content(t))
	expectNoPassword(t, "the audit log", p.run("audit", "show"))
}
