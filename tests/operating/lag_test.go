package operating

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/internal/site"
)

type peer struct {
	Name   string
	Lag    int
	Silent float64 `json:"silent_seconds"`
}

func TestTheStatusAndTheMetricsShowAPausedServersLag(t *testing.T) {
	t.Parallel()
	p, dir := newPlant(t, postgres.Start(t).NewURL(t)), t.TempDir()
	running, paused := p.serve(dir, "127.0.0.1:0", "--state", "a"), p.serve(dir, "127.0.0.1:0", "--state", "b")
	token := p.run("token", "create", "--user", "admin")
	await := func(what string, holds func([]peer) bool) []peer {
		t.Helper()
		for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
			all := site.Decode[struct{ Cluster struct{ Servers []peer } }](t, ask(token, "GET", running.URL+"/v1/status", "")).Cluster.Servers
			if holds(all) {
				return all
			} else if time.Now().After(deadline) {
				t.Fatalf("the status never shows %s: %+v", what, all)
			}
		}
	}
	level := func(all []peer) bool { return len(all) == 2 && all[0].Lag == 0 && all[1].Lag == 0 }
	name := await("both servers", level)[1].Name
	if !strings.HasSuffix(name, ":"+filepath.Join(dir, "b")) {
		t.Errorf("the second server is named %s", name)
	}

	must(t, paused.Signal(syscall.SIGSTOP))
	for n := range int64(3) {
		site.Decode[any](t, ask(token, "POST", running.URL+"/v1/cards", card(n)))
	}
	p.run("suspend", "bob")
	await("the lag", func(all []peer) bool { return all[0].Lag == 0 && all[1].Lag == 4 && all[1].Silent > all[0].Silent+1 })
	metrics := ask(token, "GET", running.URL+"/metrics", "").Body
	for _, line := range []string{"dopusk_server_lag_changes{server=%q} 4\n", "dopusk_server_silent_seconds{server=%q} "} {
		if !strings.Contains(metrics, fmt.Sprintf(line, name)) {
			t.Errorf("the metrics lack %s:\n%s", line, metrics)
		}
	}

	must(t, paused.Signal(syscall.SIGCONT))
	await("that it has caught up", level)
	paused.Stop()
	await("that it has left", func(all []peer) bool { return len(all) == 1 })
}
