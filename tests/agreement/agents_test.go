package agreement

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/internal/opa"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

const agentDecision = "/v1/data/archive/decision?strict-builtin-errors"

// signed serves the same rules and state anew, with a key. Clients of the old site are of no more use.
func signed(t *testing.T, s *site.Site, keys opa.Keys) *site.Site {
	t.Helper()
	s.Stop()
	options := s.Options
	options.SigningKey = keys.Signing
	return site.Start(t, options)
}

func revisionOf(t *testing.T, app site.Client) string {
	t.Helper()
	return site.Decode[serving](t, app.Get("/v1/status")).Revision
}

func agentInput(t *testing.T, user, action, date, context string, d access.Document) string {
	t.Helper()
	day, err := time.Parse(time.DateOnly, date)
	must(t, err)
	return fmt.Sprintf(`{"input":{"user":%s,"action":%q,"time":{"date":%q,"weekday":%d,"hour":12},"context":%s,"document":%s}}`,
		asJSON(t, user), action, date, (day.Weekday()+6)%7+1, context, asJSON(t, d))
}

func agentAllows(t *testing.T, agent *opa.Agent, input string) bool {
	t.Helper()
	return site.Decode[struct{ Result *decision }](t, agent.Do(t, http.MethodPost, agentDecision, input)).Result.Allow
}

func TestStockAgentsAgreeFollowAChangeAndOutliveTheServer(t *testing.T) {
	t.Parallel()
	keys := opa.NewKeys(t)
	for n := range *seeds {
		seed := firstSeed + n
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := newWorld(t, random.Enterprise(seed, instant), seed, instant)
			w.site = signed(t, w.site, keys)
			w.app = w.site.App()
			agents := []*opa.Agent{opa.Start(t, w.site.URL, w.app.Token, keys.Public), opa.Start(t, w.site.URL, w.app.Token, keys.Public)}
			questions := w.sample(t, w.questions(w.reference, w.registered), 12)
			askAgents := func(revision string) {
				t.Helper()
				for _, agent := range agents {
					agent.AwaitRevision(t, revision)
					for _, q := range questions {
						c, _ := w.reference.Card(w.Users[0].Login, q.card.Designation, w.date)
						d := inputDocument(c, q.card)
						q.expect(t, agentAllows(t, agent, agentInput(t, q.user, q.action, w.date, "{}", d)))
					}
				}
			}
			askAll := func() {
				t.Helper()
				for _, q := range questions {
					q.expect(t, decide(t, w.app, request[string]{q.user, q.action, q.card.Designation}))
				}
				askAgents(revisionOf(t, w.app))
			}
			askAll()
			w.moveIntoSitePolicy(t, false)
			askAll()

			last := revisionOf(t, w.app)
			w.site.Stop()
			askAgents(last)
			agents[0].Restart(t)
			askAgents(last)
		})
	}
}

var agentDrawing = access.Document{Designation: siteDrawing, Products: []string{}, Type: "СБ", Section: "unknown", Class: "unknown", Label: "open"}

func petrovViews(t *testing.T, context string) string {
	t.Helper()
	return agentInput(t, "petrov", reference.ActionView, "2026-06-01", context, agentDrawing)
}

func agentOf(t *testing.T, policy string) (*site.Site, *opa.Agent) {
	t.Helper()
	keys := opa.NewKeys(t)
	s, _ := serveSitePolicy(t, policy)
	s = signed(t, s, keys)
	app := s.App()
	agent := opa.Start(t, s.URL, app.Token, keys.Public)
	agent.AwaitRevision(t, revisionOf(t, app))
	return s, agent
}

func TestAgentTakesUpARevocationAndFetchesEachRevisionOnce(t *testing.T) {
	t.Parallel()
	s, agent := agentOf(t, "")
	if !agentAllows(t, agent, petrovViews(t, "{}")) {
		t.Fatal("the agent refuses before the revocation")
	}
	// The designation is typed loosely and the file's name is in capitals, and an agent must miss neither.
	denial := "package site\n" + `deny contains {"rule": "r", "action": "view", "what": {"document": "абвг.468332.001сб"}}`
	must(t, os.WriteFile(filepath.Join(s.Options.Rules, "DENIAL.REGO"), []byte(denial), 0o600))
	s.Reload(t.Context())
	agent.AwaitRevision(t, revisionOf(t, s.App()))
	if agentAllows(t, agent, petrovViews(t, "{}")) {
		t.Error("the agent allows after the revocation")
	}
	var records strings.Builder
	must(t, s.ShowAudit(t.Context(), &records, archive.AuditFilter{Event: "bundle"}))
	if got := strings.Count(records.String(), "\n"); got != 2 {
		t.Errorf("%d bundles were sent, want 2", got)
	}
	agent.AwaitLog(t, `"type":"openpolicyagent.org/decision_logs"`)
}

func TestAgentTakesUpASuspensionAndItsEnd(t *testing.T) {
	t.Parallel()
	s, agent := agentOf(t, "")
	await := func(want bool) {
		for end := time.Now().Add(time.Minute); agentAllows(t, agent, petrovViews(t, "{}")) != want; time.Sleep(10 * time.Millisecond) {
			if time.Now().After(end) {
				t.Fatalf("the agent never came to answer %t", want)
			}
		}
	}
	await(true)
	_, _, err := s.SuspendUser(t.Context(), "petrov", "")
	must(t, err)
	await(false)
	_, err = s.ReinstateUser(t.Context(), "petrov")
	must(t, err)
	await(true)
}

func TestFailureOfSitePolicyNeverAllowsOnAnAgent(t *testing.T) {
	t.Parallel()
	_, agent := agentOf(t, `
deny contains {"rule": "guests", "action": "view", "what": "everything"} if net.cidr_contains("192.0.2.0/24", input.context.ip)

deny contains input.context.row if input.context.row`)
	for context, want := range map[string]bool{
		`{"ip":"198.51.100.7"}`: true,
		`{"ip":"192.0.2.7"}`:    false,
		`{"row":{"rule":"r","action":"print","what":"everything"}}`: false,
	} {
		if got := agentAllows(t, agent, petrovViews(t, context)); got != want {
			t.Errorf("%s: got %t, want %t", context, got, want)
		}
	}
	const lax = "/v1/data/archive/decision"
	for _, c := range []struct {
		method, path string
		want         int
	}{
		{http.MethodPost, agentDecision, http.StatusInternalServerError},
		{http.MethodPost, agentDecision + "=true", http.StatusInternalServerError},
		{http.MethodPost, "/v1/data/archive/scope?strict-builtin-errors", http.StatusInternalServerError},
		{http.MethodPost, lax, http.StatusUnauthorized},
		{http.MethodPost, agentDecision + "=false", http.StatusUnauthorized},
		{http.MethodPost, agentDecision + "&strict-builtin-errors", http.StatusUnauthorized},
		{http.MethodPost, agentDecision + "&explain=full", http.StatusUnauthorized},
		{http.MethodPost, "/v0/data/archive/decision?strict-builtin-errors", http.StatusUnauthorized},
		{http.MethodPost, "/v1/data/access?strict-builtin-errors", http.StatusUnauthorized},
		{http.MethodGet, "/v1/policies", http.StatusUnauthorized},
		{http.MethodPut, "/v1/data/other", http.StatusUnauthorized},
		{http.MethodGet, "/health?bundles", http.StatusOK},
	} {
		if got := agent.Do(t, c.method, c.path, petrovViews(t, `{"ip":"no address"}`)); got.Status != c.want {
			t.Errorf("%s %s: got %d %s, want %d", c.method, c.path, got.Status, got.Body, c.want)
		}
	}
}

func TestAgentRejectsATamperedBundle(t *testing.T) {
	t.Parallel()
	keys := opa.NewKeys(t)
	s, _ := serveSitePolicy(t, `deny contains {"rule": "r", "action": "view", "what": "everything"}`)
	unsigned := s.App().Get("/bundles/dopusk.tar.gz").Body
	s = signed(t, s, opa.NewKeys(t))
	foreign := s.App().Get("/bundles/dopusk.tar.gz").Body
	app := signed(t, s, keys).App()
	genuine := app.Get("/bundles/dopusk.tar.gz").Body

	for cause, bad := range map[string]string{
		"data.json: digest mismatch":       repacked(t, genuine, `"role":"user"`, `"role":"admin"`),
		"rules/site.rego: digest mismatch": repacked(t, genuine, `deny contains {"rule": "r"`, `allow contains {"rule": "r"`),
		"missing .signatures.json":         unsigned,
		"failed to verify JWT signature":   foreign,
	} {
		t.Run(cause, func(t *testing.T) {
			var sent atomic.Bool
			tamper := make(chan struct{})
			mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Type", "application/vnd.openpolicyagent.bundles")
				if !sent.Swap(true) {
					fmt.Fprint(w, genuine)
					return
				}
				select {
				case <-tamper:
					fmt.Fprint(w, bad)
				case <-r.Context().Done():
				}
			}))
			t.Cleanup(mirror.Close)
			agent := opa.Start(t, mirror.URL, "unused", keys.Public)
			agent.AwaitRevision(t, revisionOf(t, app))
			close(tamper)
			agent.AwaitLog(t, cause)
			if agentAllows(t, agent, petrovViews(t, "{}")) {
				t.Error("the agent goes by the tampered bundle")
			}
		})
	}
}

// repacked changes a bundle's files, and leaves its signature.
func repacked(t *testing.T, bundle, before, after string) string {
	t.Helper()
	unzipped, err := gzip.NewReader(strings.NewReader(bundle))
	must(t, err)
	var packed bytes.Buffer
	zipped := gzip.NewWriter(&packed)
	in, out := tar.NewReader(unzipped), tar.NewWriter(zipped)
	for {
		header, err := in.Next()
		if errors.Is(err, io.EOF) {
			must(t, errors.Join(out.Close(), zipped.Close()))
			return packed.String()
		}
		must(t, err)
		text, err := io.ReadAll(in)
		must(t, err)
		text = bytes.ReplaceAll(text, []byte(before), []byte(after))
		header.Size = int64(len(text))
		must(t, out.WriteHeader(header))
		_, err = out.Write(text)
		must(t, err)
	}
}

func TestAgentsAreDocumentedAsTheyAreTested(t *testing.T) {
	page, err := os.ReadFile("../../docs/scaling.md")
	must(t, err)
	words := strings.Join(slices.DeleteFunc(strings.Fields(string(page)), func(word string) bool { return word == `\` }), " ")
	if !strings.Contains(string(page), "```yaml\n"+opa.Config+"```") || !strings.Contains(words, opa.Command) {
		t.Errorf("docs/scaling.md lacks the command or the configuration:\n%s\n%s", opa.Command, opa.Config)
	}
}
