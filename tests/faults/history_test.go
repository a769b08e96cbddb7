// Package faults holds three real servers to what one would have answered, while they and their database fail.
package faults

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/internal/program"
	"dopusk/tests/internal/soak"
)

func TestThreeServersActAsOneThroughFaults(t *testing.T) {
	postgres.Require(t)
	for seed := range soak.Pick[uint64](1, 4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			faults := slices.Repeat([]fault{pause, kill, silence, cut, slow, restart}, soak.Pick(1, 4))
			rand.New(rand.NewPCG(seed, 0)).Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
			model, history := live(t, program.Build(t), seed, append(faults, failOver))
			if verdict := porcupine.CheckOperationsTimeout(model, history, patience); verdict != porcupine.Ok {
				t.Errorf("the history is not shown to be linearizable: %s; see %s", verdict, draw(t, model, history))
			}
		})
	}
}

// The mutant follows the log as eagerly as the program does, but no request waits for that.
func TestWithoutTheFreshnessCheckTheyDoNot(t *testing.T) {
	soak.Only(t)
	postgres.Require(t)
	const check = "p.fresh.await(ctx, lease)"
	binary := mutant(t, "server/internal/stores/cluster/peers.go", check, "func() error { go p.fresh.await(context.Background(), lease); return nil }()")
	model, history := live(t, binary, 0, []fault{pause, slow})
	if verdict := porcupine.CheckOperationsTimeout(model, history, patience); verdict != porcupine.Illegal {
		t.Errorf("the mutant's history is judged %s", verdict)
	}
}

// live lets each fault befall a plant at work, which must recover from it with no help.
func live(t *testing.T, binary string, seed uint64, faults []fault) (porcupine.Model, []porcupine.Operation) {
	p, first := newPlant(t, binary)
	c, disperse := p.gather(seed)
	writesBetween := soak.Pick[int64](8, 30)
	c.awaitProgress(writesBetween)
	for i, f := range faults {
		s := p.servers[i%len(p.servers)]
		t.Logf("%.1f s, %s: %s", time.Since(c.began).Seconds(), s.name, f.name)
		f.befall(c, s)
		c.awaitProgress(writesBetween)
	}
	c.await(patience, "each kind of operation has succeeded often enough to prove something", func() bool {
		counts := c.count()
		return !slices.ContainsFunc(kinds, func(kind string) bool { return counts[kind] < 10 }) && counts["rules"] >= 3
	})
	disperse()
	for _, s := range p.servers { // whatever was lost last shows here
		c.await(patience, s.name+" lists", func() bool { return c.ask(s, list{"colleague"}, patience) == http.StatusOK })
	}
	counts := c.count()
	if t.Logf("%.1f s: %v", time.Since(c.began).Seconds(), counts); counts["unsure"]*3 > counts["relabel"]+counts["suspend"]+counts["resume"] {
		t.Error("so many writes have no known outcome that they could excuse stale answers")
	}
	return modelFrom(first), c.history
}

var kinds = []string{"relabel", "register", "suspend", "resume", "allow", "deny", "list"}

func (c *crowd) count() map[string]int {
	c.mu.Lock()
	defer c.mu.Unlock()
	counts := map[string]int{}
	for _, op := range c.history {
		counts[kindOf(op)]++
	}
	return counts
}

func kindOf(op porcupine.Operation) string {
	switch input := op.Input.(type) {
	case turn:
		if input.isUnsure {
			return "unsure"
		} else if input.which == readerIsOut {
			return []string{"resume", "suspend"}[number(input.on)]
		}
		return "relabel"
	case decide:
		return []string{"deny", "allow"}[number(op.Output.(answer).shown[input.card])]
	case register:
		return "register"
	case rules:
		return "rules"
	}
	return "list"
}

// draw returns the path of a page that shows how far the history can be explained. It outlives the test.
func draw(t *testing.T, model porcupine.Model, history []porcupine.Operation) string {
	page, err := os.CreateTemp("", "history-*.html")
	must(t, err)
	_, info := porcupine.CheckOperationsVerbose(model, history, patience)
	must(t, porcupine.Visualize(model, info, page))
	must(t, page.Close())
	return page.Name()
}

// mutant builds the program with one piece of one file replaced.
func mutant(t *testing.T, file, old, replacement string) string {
	dir, path := t.TempDir(), filepath.Join(program.Root, file)
	source, err := os.ReadFile(path)
	must(t, err)
	if bytes.Count(source, []byte(old)) != 1 {
		t.Fatalf("%s does not have %s once", file, old)
	}
	changed, overlay, binary := filepath.Join(dir, "changed.go"), filepath.Join(dir, "overlay.json"), filepath.Join(dir, "dopusk")
	must(t, os.WriteFile(changed, bytes.Replace(source, []byte(old), []byte(replacement), 1), 0o600))
	text, err := json.Marshal(map[string]map[string]string{"Replace": {path: changed}})
	must(t, err)
	must(t, os.WriteFile(overlay, text, 0o600))
	build := exec.Command("go", "build", "-buildvcs=false", "-overlay", overlay, "-o", binary, "./cmd/dopusk")
	build.Dir = program.Root
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return binary
}
