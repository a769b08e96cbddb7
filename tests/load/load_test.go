// Package load runs readers, writers and changes of the rules against one server, all at once.
package load

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/soak"
)

func TestMixedLoad(t *testing.T) {
	p := newPlant(t)
	stretch := soak.Pick(time.Second, 30*time.Second)
	p.work(stretch)
	goroutines, heap := atRest(0)
	for end := time.Now().Add(3 * stretch); !t.Failed() && (time.Now().Before(end) || p.live.Load() < 4); {
		p.work(3 * stretch)
	}
	goroutinesAfter, heapAfter := atRest(goroutines)
	t.Logf("%d requests under %d revisions; goroutines %d, then %d; heap %d KiB, then %d KiB",
		p.requests.Load(), p.live.Load(), goroutines, goroutinesAfter, heap>>10, heapAfter>>10)
	if goroutinesAfter > goroutines {
		t.Error("goroutines are left over")
	}
	if heapAfter > heap+heap/4+1<<20 {
		t.Error("the heap has grown")
	}
	if _, err := p.VerifyAudit(t.Context(), archive.AuditAnchors{}); err != nil {
		t.Error(err)
	}
}

// atRest waits for the work in the background to end. If it knows how many goroutines to expect, it waits longer for that.
func atRest(expected int) (goroutines int, heap uint64) {
	http.DefaultClient.CloseIdleConnections()
	for i := 0; i < 5 || i < 300 && expected > 0 && runtime.NumGoroutine() > expected; i++ {
		runtime.GC()
		time.Sleep(100 * time.Millisecond)
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return runtime.NumGoroutine(), stats.HeapAlloc
}

func (p *plant) work(span time.Duration) {
	ctx, cancel := context.WithTimeout(p.t.Context(), span)
	defer cancel()
	watching, stop := context.WithCancel(p.t.Context())
	var watcher, workers sync.WaitGroup
	watcher.Go(func() { p.Watch(watching) })
	for _, step := range []func(n int){p.changeRules, p.decide, p.decide, p.list, p.count, p.browse, p.writeCards, p.importCards} {
		workers.Go(func() {
			for n := 0; ctx.Err() == nil && !p.t.Failed(); n++ {
				step(n)
			}
		})
	}
	workers.Wait()
	stop()
	watcher.Wait()
}

// A tally counts requests, and knows the newest revision that any answer has shown.
type tally struct{ requests, live atomic.Int64 }

// ask is safe outside the test's own goroutine. It decodes the answer, if there is something to decode it into.
func ask[T any](p *plant, token, line, body string, into *T) {
	method, path, _ := strings.Cut(line, " ")
	request, _ := http.NewRequest(method, p.URL+path, strings.NewReader(body)) // the lines are sound
	request.Header.Set("Authorization", "Bearer "+token)
	p.requests.Add(1)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		p.t.Errorf("%s: %v", line, err)
		return
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s", response.Status, text)
	} else if err == nil && into != nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		p.t.Errorf("%s: %v", line, err)
	}
}

func (p *plant) do(token, line, body string) { ask[struct{}](p, token, line, body, nil) }
