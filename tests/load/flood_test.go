package load

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"dopusk/data/example"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// BenchmarkDecisionBesideAFlood times one application's decisions while another keeps 256 requests in flight.
func BenchmarkDecisionBesideAFlood(b *testing.B) {
	rules := site.Folder(b, example.Rules())
	if err := os.WriteFile(filepath.Join(rules, "odd.rego"), []byte(sitePolicy), 0o600); err != nil {
		b.Fatal(err)
	}
	s := site.Start(b, archive.Options{Rules: rules, Log: slog.New(slog.DiscardHandler)})
	s.Fill(example.Cards())
	own := s.App().Token
	other, err := s.CreateToken(b.Context(), archive.Caller{App: "flood"})
	if err != nil {
		b.Fatal(err)
	}
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 300}}
	send := func(token, method, path, body string) {
		request, _ := http.NewRequest(method, s.URL+path, strings.NewReader(body)) // the paths are sound
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := client.Do(request)
		if err != nil {
			b.Error(err)
			return
		}
		defer response.Body.Close()
		if _, err := io.Copy(io.Discard, response.Body); err != nil || response.StatusCode != http.StatusOK {
			b.Error(response.Status, err)
		}
	}
	decide := func(token string, n int64) {
		send(token, http.MethodPost, "/v1/decide", fmt.Sprintf(`{"user": "petrov", "action": "view", "document": "X", "context": {"n": %d}}`, n))
	}
	for name, flood := range map[string]func(){
		"none":     func() { time.Sleep(time.Second) },
		"listings": func() { send(other, http.MethodGet, "/v1/cards?user=orlova&limit=1000", "") },
		"contexts": func() { decide(other, time.Now().UnixNano()) },
	} {
		b.Run(name, func(b *testing.B) {
			ctx, stop := context.WithCancel(b.Context())
			var flooders sync.WaitGroup
			for range 256 {
				flooders.Go(func() {
					for ctx.Err() == nil {
						flood()
					}
				})
			}
			time.Sleep(time.Second)
			var took []time.Duration
			for b.Loop() {
				start := time.Now()
				decide(own, 0)
				took = append(took, time.Since(start))
			}
			stop()
			flooders.Wait()
			slices.Sort(took)
			b.ReportMetric(took[len(took)/2].Seconds()*1000, "ms-p50")
			b.ReportMetric(took[len(took)*99/100].Seconds()*1000, "ms-p99")
		})
	}
}
