package opa

import (
	_ "embed" // for the configuration
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/tests/internal/site"
)

// Config and Command are those that the documentation gives.
var (
	//go:embed agent.yaml
	Config  string
	Command = "opa run --server --skip-version-check --authorization=basic --config-file=agent.yaml --set-file=keys.dopusk.key=public.pem"
)

// onlyLongPolls puts the next ordinary poll a day away, so that a change can arrive in no other way.
const onlyLongPolls = "--set=bundles.dopusk.polling.min_delay_seconds=86400,bundles.dopusk.polling.max_delay_seconds=86400"

// patience only keeps a test that will never pass from hanging.
const patience = 2 * time.Minute

// An Agent is a running OPA. It stops when the test ends.
type Agent struct {
	dir, bundlesAt, url string
	process             *exec.Cmd
	ended               chan struct{}
}

// Start runs an agent that pulls bundles from the URL. It does not wait for one.
func Start(t testing.TB, url, token string, publicKey []byte) *Agent {
	t.Helper()
	a := &Agent{dir: t.TempDir(), bundlesAt: url}
	for name, text := range map[string]string{"agent.yaml": Config, "token": token, "public.pem": string(publicKey)} {
		must(t, os.WriteFile(filepath.Join(a.dir, name), []byte(text), 0o600))
	}
	a.run(t)
	t.Cleanup(a.stop)
	return a
}

// Restart kills the agent, and runs another in its folder.
func (a *Agent) Restart(t testing.TB) {
	t.Helper()
	a.stop()
	a.run(t)
}

func (a *Agent) run(t testing.TB) {
	t.Helper()
	path, err := binary()
	must(t, err)
	log, err := os.Create(filepath.Join(a.dir, "log"))
	must(t, err)
	defer log.Close()
	free, err := net.Listen("tcp", "127.0.0.1:0") // OPA does not tell which port it got for 0
	must(t, err)
	must(t, free.Close())

	args := slices.Concat(strings.Fields(Command)[1:], []string{"--addr=" + free.Addr().String(), onlyLongPolls})
	process, ended := exec.Command(path, args...), make(chan struct{})
	process.Dir, process.Env, process.Stdout, process.Stderr = a.dir, []string{"DOPUSK_URL=" + a.bundlesAt}, log, log
	must(t, process.Start())
	go func() {
		_ = process.Wait() // it ends by being killed
		close(ended)
	}()
	a.process, a.ended, a.url = process, ended, "http://"+free.Addr().String()
}

func (a *Agent) stop() {
	_ = a.process.Process.Kill() // it may have ended already
	<-a.ended
}

// Do sends one request.
func (a *Agent) Do(t testing.TB, method, path, body string) site.Answer {
	t.Helper()
	answer, err := a.try(method, path, body)
	must(t, err)
	return answer
}

func (a *Agent) try(method, path, body string) (site.Answer, error) {
	request, err := http.NewRequest(method, a.url+path, strings.NewReader(body))
	if err != nil {
		return site.Answer{}, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return site.Answer{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return site.Answer{Status: response.StatusCode, Header: response.Header, Body: string(text)}, err
}

// Log is all that the agent has printed.
func (a *Agent) Log(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(a.dir, "log"))
	must(t, err)
	return string(text)
}

// AwaitRevision returns once the agent decides by that revision.
func (a *Agent) AwaitRevision(t testing.TB, revision string) {
	t.Helper()
	a.await(t, "the revision "+revision, func() bool {
		answer, err := a.try(http.MethodPost, "/v1/data/archive/scope?strict-builtin-errors&provenance", `{"input":{}}`)
		return err == nil && strings.Contains(answer.Body, fmt.Sprintf(`"dopusk":{"revision":%q}`, revision))
	})
}

// AwaitLog returns once the agent listens, and has printed the phrase.
func (a *Agent) AwaitLog(t testing.TB, phrase string) {
	t.Helper()
	a.await(t, phrase, func() bool {
		_, err := a.try(http.MethodGet, "/health", "")
		return err == nil && strings.Contains(a.Log(t), phrase)
	})
}

func (a *Agent) await(t testing.TB, what string, hasCome func() bool) {
	t.Helper()
	for limit := time.After(patience); !hasCome(); {
		select {
		case <-time.After(50 * time.Millisecond):
			continue
		case <-a.ended:
		case <-limit:
		}
		log := a.Log(t)
		t.Fatalf("the agent never came to %s; its log ends:\n%s", what, log[max(0, len(log)-4000):])
	}
}
