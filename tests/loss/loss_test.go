// Package loss kills the real program, cuts its power, fills its disk and damages its files, and checks that nothing is lost.
package loss

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

// An office is a folder with the starter rules and a state.
type office struct {
	t          *testing.T
	dir, token string // the admin's
	server     *program.Server

	binary string   // by default, the one built from this source
	env    []string // added to each command's
}

func newOffice(t *testing.T, dir string) *office {
	o := &office{t: t, dir: dir}
	o.run("init")
	o.token = strings.TrimSpace(o.run("token", "create", "--user", "admin"))
	return o
}

func (o *office) serve() {
	o.t.Helper()
	const century = "876000h" // or a fixture's session would have ended long ago
	o.server = program.Listen(o.t, o.command("serve", "--listen", "127.0.0.1:0", "--session-idle", century, "--session-max", century))
}

func (o *office) path(name string) string { return filepath.Join(o.dir, name) }

func (o *office) command(args ...string) *exec.Cmd {
	command := program.Command(o.t, o.dir, args...)
	command.Path, command.Env = cmp.Or(o.binary, command.Path), append(command.Env, o.env...)
	return command
}

func (o *office) run(args ...string) string {
	o.t.Helper()
	return o.pipe("", args...)
}

// pipe gives the stdout of a command that must succeed on this stdin.
func (o *office) pipe(input string, args ...string) string {
	o.t.Helper()
	var out strings.Builder
	command := o.command(args...)
	command.Stdin, command.Stdout = strings.NewReader(input), &out
	p := program.Start(o.t, command)
	if err := p.Wait(); err != nil {
		o.t.Fatalf("dopusk %s: %v\n%s", strings.Join(args, " "), err, p.Log())
	}
	return out.String()
}

// fails runs a command that must end with status 1, and say each of the phrases.
func (o *office) fails(line string, phrases ...string) {
	o.t.Helper()
	command := o.command(strings.Fields(line)...)
	p := program.Start(o.t, command)
	if err := p.Wait(); err == nil || command.ProcessState.ExitCode() != 1 {
		o.t.Fatalf("dopusk %s: got %v, want status 1\n%s", line, err, p.Log())
	}
	expectIn(o.t, p.Log(), phrases...)
}

func expectIn(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("want %q in:\n%.2000s", phrase, text)
		}
	}
}

// try asks as the admin.
func (o *office) try(method, path, body string) site.Answer {
	return o.send(bearer(o.token), method, path, body)
}

func (o *office) expect(status int, method, path, body string) site.Answer {
	o.t.Helper()
	got := o.try(method, path, body)
	if got.Status != status {
		o.t.Fatalf("%s %s: got %d %.500s, want %d\n%s", method, path, got.Status, got.Body, status, tail(o.server.Log()))
	}
	return got
}

func tail(text string) string { return text[max(0, len(text)-2000):] }

func get[T any](o *office, path string) T {
	o.t.Helper()
	return site.Decode[T](o.t, o.expect(http.StatusOK, http.MethodGet, path, ""))
}

func cardPath(designation string) string { return "/v1/cards/" + url.PathEscape(designation) }

func numbered(n int) string { return fmt.Sprintf("АБВГ.436%03d.%03d СБ", n/999, n%999+1) }

// table has the first so many numbered cards, all with one title.
func table(cards int, title string) string {
	var text strings.Builder
	text.WriteString("designation,title,label\n")
	for n := range cards {
		fmt.Fprintf(&text, "%s,%s,open\n", numbered(n), title)
	}
	return text.String()
}

// exported gives each stored card's cells by their headers. It reads the cards themselves, and no index.
func (o *office) exported() map[string]map[string]string { return cardsIn(o.t, o.run("export")) }

func cardsIn(t *testing.T, export string) map[string]map[string]string {
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(export, "\uFEFF"))).ReadAll()
	must(t, err)
	cards := map[string]map[string]string{}
	for _, row := range rows[1:] {
		cards[row[0]] = map[string]string{}
		for i, header := range rows[0] {
			cards[row[0]][header] = row[i]
		}
	}
	return cards
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o600))
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func object(members map[string]string) string {
	text, _ := json.Marshal(members) // cannot fail on strings
	return string(text)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
