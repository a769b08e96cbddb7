package api

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// samples are values by series, as in `name{a="1", b="2"}`.
type samples map[string]float64

func scrape(t *testing.T, client site.Client) samples {
	t.Helper()
	answer := client.Get("/metrics")
	parser := expfmt.NewTextParser(model.LegacyValidation)
	families, err := parser.TextToMetricFamilies(strings.NewReader(answer.Body))
	if err != nil || answer.Status != http.StatusOK {
		t.Fatalf("status %d: %v\n%s", answer.Status, err, answer.Body)
	}
	all := samples{}
	for _, family := range families {
		vector, err := expfmt.ExtractSamples(&expfmt.DecodeOptions{}, family)
		if err != nil {
			t.Fatal(err)
		}
		for _, sample := range vector {
			all[sample.Metric.String()] = float64(sample.Value)
		}
	}
	return all
}

func (s samples) expect(t *testing.T, want samples) {
	t.Helper()
	for series, value := range want {
		if got, found := s[series]; !found || got != value {
			t.Errorf("%s is %v (found: %v), want %v", series, got, found, value)
		}
	}
}

func requestCount(method, route string, status int) string {
	return fmt.Sprintf(`dopusk_http_request_duration_seconds_count{method=%q, route=%q, status="%d"}`, method, route, status)
}

func revisionInfo(t *testing.T, client site.Client) string {
	t.Helper()
	return fmt.Sprintf("dopusk_revision_info{revision=%q}", site.Decode[decision](t, client.Get("/v1/status")).Revision)
}

func TestMetricsAreForAdminsAndApplications(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	expectProblem(t, s.Stranger(), get("/metrics"), http.StatusUnauthorized)
	expectProblem(t, s.User("smirnova"), get("/metrics"), http.StatusForbidden, "only an admin or an application may see the metrics")
	for _, client := range []site.Client{s.User("orlova"), s.App()} {
		scrape(t, client).expect(t, samples{"dopusk_cards": 1})
	}
}

func TestMetricsCountRequestsUnderBoundedLabels(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	app := s.App()
	app.Get(cardPath(drawing) + "?user=petrov")
	for n := range 3 {
		app.Get(cardPath(numbered(n)) + "?user=petrov")
		s.Stranger().Do(fmt.Sprint("BREW", n), fmt.Sprint("/v1/nothing/", n), "")
	}
	app.Get("/v1/decide")
	want := samples{
		requestCount("GET", "/v1/cards/:designation", 200): 1,
		requestCount("GET", "/v1/cards/:designation", 404): 3,
		requestCount("other", "unmatched", 401):            3,
		requestCount("GET", "/v1/decide", 405):             1,
	}
	got := scrape(t, app)
	got.expect(t, want)
	for series := range got {
		if strings.HasPrefix(series, "dopusk_http_request_duration_seconds_count") && want[series] == 0 {
			t.Errorf("there is also %s", series)
		}
	}
	for _, series := range []string{`dopusk_http_request_duration_seconds_sum{method="GET", route="/v1/cards/:designation", status="404"}`, "go_goroutines", "process_start_time_seconds"} {
		if got[series] <= 0 {
			t.Errorf("%s is %v", series, got[series])
		}
	}
}

func TestMetricsCountDecisionsAndOutliveARevision(t *testing.T) {
	var elapsed atomic.Int64
	now := func() time.Time { return time.Unix(1_800_000_000+elapsed.Load(), 0) }
	s := serveWith(t, "", archive.Options{Now: now}, server.Options{})
	app := s.App()
	allowed(t, app, "petrov", "view", drawing)
	batch(question("petrov", "copy", drawing), question("ivanov", "view", drawing), question("ivanov", "card", drawing)).by(app)
	list(t, app, "user=petrov")
	elapsed.Store(90)
	first := revisionInfo(t, app)
	want := samples{
		`dopusk_decisions_total{outcome="allow"}`: 3, `dopusk_decisions_total{outcome="deny"}`: 1,
		"dopusk_scope_cache_hits_total": 3, "dopusk_scope_cache_misses_total": 2, "dopusk_scope_cache_entries": 2,
		"dopusk_policy_evaluation_seconds_count": 2, `dopusk_policy_evaluation_seconds_bucket{le="2"}`: 2,
		first: 1, "dopusk_revision_age_seconds": 90,
		"dopusk_revisions_refused_total": 0, "dopusk_rules_refused": 0, "dopusk_rules_stale": 0,
	}
	got := scrape(t, app)
	got.expect(t, want)
	if got["dopusk_scope_cache_bytes"] <= 0 || got["dopusk_policy_evaluation_seconds_sum"] <= 0 {
		t.Errorf("the cache has no size, or the policy took no time: %v", got)
	}

	change := func(text string) {
		if err := os.WriteFile(filepath.Join(s.Options.Rules, "access.yaml"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		s.Reload(t.Context())
	}
	change("rulez: []\n")
	want["dopusk_revisions_refused_total"], want["dopusk_rules_refused"] = 1, 1
	scrape(t, app).expect(t, want)

	change("rules: []\n")
	delete(want, first)
	want[revisionInfo(t, app)] = 1
	for _, series := range []string{"dopusk_rules_refused", "dopusk_revision_age_seconds", "dopusk_scope_cache_entries", "dopusk_scope_cache_bytes"} {
		want[series] = 0
	}
	got = scrape(t, app)
	got.expect(t, want)
	if _, found := got[first]; found {
		t.Errorf("%s is still there", first)
	}
}

func TestMetricsTellOfAnUnreachableRemote(t *testing.T) {
	remote := t.TempDir()
	if err := os.WriteFile(filepath.Join(remote, "enterprise.yaml"), []byte(enterprise), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, args := range []string{"init -b main", "add .", "-c user.name=test -c user.email=test@example.org commit -m rules"} {
		git := exec.Command("git", strings.Fields(args)...)
		git.Dir, git.Env = remote, []string{"GIT_CONFIG_NOSYSTEM=1"}
		if output, err := git.CombinedOutput(); err != nil {
			t.Fatalf("git %s: %v\n%s", args, err, output)
		}
	}
	s := site.Start(t, archive.Options{Rules: "file://" + remote, Ref: "main"})
	if err := os.RemoveAll(remote); err != nil {
		t.Fatal(err)
	}
	s.Reload(t.Context())
	scrape(t, s.App()).expect(t, samples{"dopusk_rules_stale": 1, "dopusk_rules_refused": 0, "dopusk_revisions_refused_total": 0})
}

func TestMetricsTellWhetherTheAuditLogCanBeWritten(t *testing.T) {
	site.SkipIfShared(t, "it puts a file in the place of the log's folder")
	s := serve(t, plantViewsNN, oneCard)
	token := s.App().Token
	s.Stop()
	log := filepath.Join(s.Options.State, "audit")
	if os.Rename(log, log+".away") != nil || os.WriteFile(log, nil, 0o600) != nil {
		t.Fatal("the log could not be blocked")
	}
	app := site.Start(t, s.Options).Stranger()
	app.Token = token
	expectProblem(t, app, decide(question("petrov", "view", drawing)), http.StatusInternalServerError)
	scrape(t, app).expect(t, samples{"dopusk_audit_writable": 0, requestCount("POST", "/v1/decide", 500): 1})

	if os.Remove(log) != nil || os.Rename(log+".away", log) != nil {
		t.Fatal("the log could not be put back")
	}
	allowed(t, app, "petrov", "view", drawing)
	scrape(t, app).expect(t, samples{"dopusk_audit_writable": 1})
}
