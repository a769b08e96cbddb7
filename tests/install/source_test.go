// Package install_test installs dopusk in each way that docs/install.md gives, and uses it outside the checkout.
package install_test

import (
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"dopusk/tests/internal/program"
)

const (
	tag         = "v1.2.3-rc.1"
	versionLine = "dopusk " + tag + " "
)

func TestGoInstall(t *testing.T) {
	t.Parallel()
	bin, home := t.TempDir(), t.TempDir()
	// Go's default for -buildvcs is spelled out, because GOFLAGS may change it.
	run(t, in(clone(t), "env", "GOBIN="+bin, "CGO_ENABLED=0", "go", "install", "-trimpath", "-buildvcs=auto", "./cmd/dopusk"))

	dopusk := func(args ...string) *exec.Cmd {
		command := in(home, filepath.Join(bin, "dopusk"), args...)
		command.Env = []string{}
		return command
	}
	for _, ask := range []string{"version", "--version"} {
		if got, want := run(t, dopusk(ask)), versionLine+runtime.Version()+" "+runtime.GOOS+"/"+runtime.GOARCH+"\n"; got != want {
			t.Errorf("%s printed %q, want %q", ask, got, want)
		}
	}
	run(t, dopusk("init"))
	run(t, dopusk("check"))
	server, url := serve(t, dopusk("serve"))
	checkDecisions(t, url, fill(t, dopusk))
	server.Stop()
}

// clone commits the working tree, edits and all, to a new repository, tags it, and clones that by its URL.
// So it needs no history, and leaves the checkout alone.
func clone(t *testing.T) string {
	t.Helper()
	program.Need(t, "git")
	must(t, program.NoteSources())
	root, origin, copied := program.Root, t.TempDir(), t.TempDir()
	for _, args := range [][]string{
		{"init", "--bare"},
		{"--git-dir=.", "--work-tree=" + root, "add", "--all"},
		{"--git-dir=.", "--work-tree=" + root, "-c", "user.name=Example", "-c", "user.email=admin@example.com", "commit", "--message=All"},
		{"tag", tag},
		{"clone", "--depth=1", "file://" + origin, copied},
	} {
		git := in(origin, "git", args...)
		git.Env = []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_NOSYSTEM=1"}
		run(t, git)
	}
	return copied
}

// serve starts a server on a free port, and waits for it as systemd does.
func serve(t *testing.T, command *exec.Cmd) (server *program.Process, url string) {
	t.Helper()
	dir, err := os.MkdirTemp("", "") // t.TempDir may be too long for a socket
	must(t, err)
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "notify")
	notices, err := net.ListenPacket("unixgram", path)
	must(t, err)
	defer notices.Close()
	must(t, os.Chmod(dir, 0o711), os.Chmod(path, 0o666), notices.SetDeadline(time.Now().Add(time.Minute)))

	command.Env = append(command.Env, "DOPUSK_LISTEN=127.0.0.1:0", "NOTIFY_SOCKET="+path)
	server = program.Start(t, command)
	notice := make([]byte, 64)
	if n, _, err := notices.ReadFrom(notice); err != nil || string(notice[:n]) != "READY=1" {
		t.Fatalf("the server did not say that it is ready: %v\n%s", err, server.Log())
	}
	for end := time.Now().Add(time.Minute); url == "" && time.Now().Before(end); time.Sleep(10 * time.Millisecond) {
		url = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(server.Log())
	}
	return server, url
}

// fill registers a card, and returns an application's token.
func fill(t *testing.T, dopusk func(...string) *exec.Cmd) (token string) {
	t.Helper()
	command := dopusk("import", "-")
	command.Stdin = strings.NewReader("designation,label\nАБВГ.436234.001 Э3,internal\n")
	run(t, command)
	return strings.TrimSpace(run(t, dopusk("token", "create", "--app", "cad")))
}

// checkDecisions goes by the starter rules, which give fill's schematic to the engineer and not to the technologist.
func checkDecisions(t *testing.T, url, token string) {
	t.Helper()
	for user, want := range map[string]string{"alice": `{"allow":true,`, "bob": `{"allow":false,`} {
		question := `{"user": "` + user + `", "action": "view", "document": "АБВГ.436234.001 Э3"}`
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url+"/v1/decide", strings.NewReader(question))
		must(t, err)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		answer, err := io.ReadAll(response.Body)
		must(t, err, response.Body.Close())
		if !strings.HasPrefix(string(answer), want) {
			t.Errorf("for %s: %s %s", user, response.Status, answer)
		}
	}
}

func in(dir, name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Dir = dir
	return command
}

// run returns the stdout of a command that must succeed.
func run(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var messages strings.Builder
	command.Stderr = &messages
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", command, err, out, &messages)
	}
	return string(out)
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}
