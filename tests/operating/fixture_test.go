// Package operating starts, watches and upgrades real processes that share a state, as an operator does.
package operating

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/data/example"
	"dopusk/tests/internal/nginx"
	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A plant is the settings that its servers and commands share.
type plant struct {
	t   *testing.T
	env []string
}

func newPlant(t *testing.T, database string) plant {
	rules := site.Folder(t, example.Starter())
	for _, args := range []string{"init --initial-branch=main", "add .", "-c user.name=Test -c user.email=test@example.com commit --message=Start"} {
		if out, err := exec.Command(program.Need(t, "git"), append([]string{"-C", rules}, strings.Fields(args)...)...).CombinedOutput(); err != nil {
			t.Fatalf("git %s: %v\n%s", args, err, out)
		}
	}
	return plant{t, []string{"DOPUSK_RULES=" + rules, "DOPUSK_REF=main", "DOPUSK_DATABASE=" + database, "DOPUSK_FILES=" + t.TempDir()}}
}

func (p plant) with(env ...string) plant {
	return plant{p.t, append(p.env[:len(p.env):len(p.env)], env...)}
}

func (p plant) command(dir string, args ...string) *exec.Cmd {
	command := program.Command(p.t, dir, args...)
	command.Env = append(command.Env, p.env...)
	return command
}

func (p plant) run(args ...string) string {
	p.t.Helper()
	var messages strings.Builder
	command := p.command(p.t.TempDir(), args...)
	command.Stderr = &messages
	out, err := command.Output()
	if err != nil {
		p.t.Fatalf("dopusk %v: %v\n%s", args, err, &messages)
	}
	return strings.TrimSpace(string(out))
}

func (p plant) serve(dir, address string, flags ...string) *program.Server {
	p.t.Helper()
	return program.Listen(p.t, p.command(dir, append([]string{"serve", "--listen", address}, flags...)...))
}

func freeAddress(t *testing.T) string {
	address, err := nginx.FreeAddress()
	must(t, err)
	return address
}

func fileWith(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// behindNginx returns the URL of an nginx with the manual's configuration.
func behindNginx(t *testing.T, servers [3]string) string {
	address := freeAddress(t)
	config, err := nginx.ForCluster(address, servers)
	must(t, err)
	stop, err := nginx.Start(program.Need(t, "nginx"), t.TempDir(), address, config, io.Discard) // it logs each refused connection
	must(t, err)
	t.Cleanup(stop)
	return "http://" + address
}

// client never sends a request again, as Go's does after a failure on a connection that it has used before.
var client = http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

// ask gives the status 0 if there is no whole answer. Headers come as a name and a value in turn.
func ask(token, method, url, body string, headers ...string) site.Answer {
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	if err != nil {
		return site.Answer{Body: err.Error()}
	}
	request.Header.Set("Authorization", "Bearer "+token)
	request.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := client.Do(request)
	if err != nil {
		return site.Answer{Body: err.Error()}
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return site.Answer{Body: err.Error()}
	}
	return site.Answer{Status: response.StatusCode, Header: response.Header, Body: string(text)}
}
