package agreement

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

func TestSiteRowsMeanWhatRulesMean(t *testing.T) {
	for n := range (*seeds + 1) / 2 {
		seed := firstSeed + 4 + n // past those with few rules or none
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newWorld(t, random.Enterprise(seed, instant), seed, instant)
			moved := w.moveIntoSitePolicy(t, n%3 == 2) // with denials alone, `who` still narrows its search
			if t.Logf("%d of %d rules are moved", len(moved), len(w.Rules)); len(moved) == 0 && n == 0 {
				t.Fatal("the test would prove nothing")
			}
			w.checkRoutes(t)

			w.setClock(instant.AddDate(0, 0, 1))
			t.Run("next day", func(t *testing.T) { decideInBatches(t, w) })
		})
	}
}

// moveIntoSitePolicy changes what is served, and leaves the reference as it was.
func (w *world) moveIntoSitePolicy(t *testing.T, onlyDenials bool) (moved []string) {
	t.Helper()
	served, policy := *w.Enterprise, "package site\n"
	served.Rules = nil
	for i, rule := range w.Rules {
		logins, hasAdmin := w.coveredBy(rule)
		// An admin gets no site rows, so moving their grant would change the ids that explain an answer.
		if i%4 == 3 || rule.Allow != "" && (onlyDenials || hasAdmin) {
			served.Rules = append(served.Rules, rule)
		} else {
			moved, policy = append(moved, rule.ID), policy+inRego(t, rule, logins)
		}
	}
	dir, before := w.site.Options.Rules, site.Decode[serving](t, w.app.Get("/v1/status"))
	must(t, served.WriteRules(dir))
	must(t, os.WriteFile(filepath.Join(dir, "site.rego"), []byte(policy), 0o600))
	w.site.Reload(t.Context())
	if after := site.Decode[serving](t, w.app.Get("/v1/status")); after.Error != "" || after.Revision == before.Revision {
		t.Fatalf("the site policy does not serve: %s\n%s", after.Error, policy)
	}
	return moved
}

type serving struct{ Revision, Error string }

// coveredBy adds the unknown and disabled users, to whom a site row must give nothing.
func (w *world) coveredBy(rule reference.Rule) (logins []string, hasAdmin bool) {
	alone := *w.Enterprise
	rule.From, rule.Until = "", ""
	alone.Rules = []reference.Rule{rule}
	ev, logins := reference.NewEvaluator(&alone), []string{"nobody"}
	for _, u := range w.Users {
		if covered := ev.Applying(u.Login, w.date) != nil; covered || u.Disabled {
			logins, hasAdmin = append(logins, strings.ToLower(u.Login)), hasAdmin || covered && u.Role == reference.RoleAdmin
		}
	}
	return logins, hasAdmin
}

func inRego(t *testing.T, rule reference.Rule, logins []string) string {
	t.Helper()
	cells, what, effect := map[string][]string{}, `"everything"`, "allow"
	for name, ids := range map[string][]string{
		"document": rule.What.Document, "product": rule.What.Product, "type": rule.What.Type,
		"section": rule.What.Section, "class": rule.What.Class, "label": rule.What.Label, "status": rule.What.Status,
	} {
		if len(ids) > 0 {
			cells[name] = ids
		}
	}
	if len(cells) > 0 {
		what = asJSON(t, cells)
	}
	if rule.Deny != "" {
		effect = "deny"
	}
	return fmt.Sprintf(`
%s contains {"rule": %s, "action": %q, "what": %s} if {
	input.user in %s
	input.time.date >= %q
	input.time.date <= %q
}
`, effect, asJSON(t, rule.ID), rule.Allow+rule.Deny, what, asJSON(t, logins), rule.From, cmp.Or(rule.Until, "9999-12-31"))
}

func asJSON[T any](t *testing.T, value T) string {
	t.Helper()
	text, err := json.Marshal(value)
	must(t, err)
	return string(text)
}

const siteDrawing = "АБВГ.468332.001 СБ"

// serveSitePolicy has one card, which petrov may view by the access map. It also returns the log's path.
func serveSitePolicy(t *testing.T, policy string) (*site.Site, string) {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	t.Cleanup(func() { must(t, log.Close()) })
	s := site.Start(t, archive.Options{Log: slog.New(slog.NewTextHandler(log, nil)), Rules: site.Folder(t, fstest.MapFS{
		"site.rego": {Data: []byte("package site\n" + policy)},
		"rules.yaml": {Data: []byte(`
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: orlova, position: engineer, groups: [plant], role: admin}
  - {id: petrov, position: engineer, groups: [plant]}
rules:
  - {id: all-view, who: everyone, what: everything, allow: view}
`)},
	})})
	s.Fill([]byte("designation,label\n" + siteDrawing + ",open\n"))
	return s, log.Name()
}

func inContext(action, context string) string {
	return fmt.Sprintf(`{"user":"petrov","action":%q,"document":%q,"context":%s}`, action, siteDrawing, cmp.Or(context, "null"))
}

// askInContext gives the answers of decide, batch and listing.
func askInContext(client site.Client, action, context string, headers ...string) []site.Answer {
	query := url.Values{"user": {"petrov"}, "action": {action}}
	if context != "" {
		query.Set("context", context)
	}
	return []site.Answer{
		client.Do(http.MethodPost, "/v1/decide", inContext(action, context), headers...),
		client.Do(http.MethodPost, "/v1/decide/batch", `{"requests":[`+inContext(action, context)+`]}`, headers...),
		client.Do(http.MethodGet, "/v1/cards?"+query.Encode(), "", headers...),
	}
}

func expectInContext(t *testing.T, client site.Client, action, context string, want bool, headers ...string) {
	t.Helper()
	answers := askInContext(client, action, context, headers...)
	got := []bool{
		site.Decode[decision](t, answers[0]).Allow,
		site.Decode[struct{ Results []decision }](t, answers[1]).Results[0].Allow,
		site.Decode[page](t, answers[2]).Total > 0,
	}
	if slices.Contains(got, !want) {
		t.Errorf("%s in the context %q: decide, batch and listing give %v, want %t", action, context, got, want)
	}
}

func TestSitePolicySeesTheApplicationsContext(t *testing.T) {
	t.Parallel()
	s, _ := serveSitePolicy(t, `
deny contains {"rule": "off-site", "action": "view", "what": "everything"} if not in_office

in_office if net.cidr_contains("192.0.2.0/24", input.context.ip)`)
	app := s.App()
	for range 2 { // the second round is answered from the cache
		expectInContext(t, app, "view", `{"ip":"192.0.2.7"}`, true)
		expectInContext(t, app, "view", `{"ip":"198.51.100.7"}`, false)
		expectInContext(t, app, "card", `{"ip":"198.51.100.7"}`, true)
		expectInContext(t, app, "view", "", false)
	}
}

func TestSitePolicySeesTheContextThatTheServerSetsForAUser(t *testing.T) {
	t.Parallel()
	s, _ := serveSitePolicy(t, `
allow contains {"rule": "local", "action": "copy", "what": "everything"} if {
	input.context.ip in {"127.0.0.1", "::1"}
	input.context.auth == "token"
}`)
	petrov := s.User("petrov")
	expectInContext(t, petrov, "copy", "", true)
	expectInContext(t, petrov, "copy", "", true, "X-Forwarded-For", "192.0.2.7")
	expectInContext(t, s.App(), "copy", "", false)

	// The admin's own address is no part of these answers.
	orlova, about := s.User("orlova"), "action=copy&document="+url.QueryEscape(siteDrawing)
	if got := site.Decode[struct{ Users []string }](t, orlova.Get("/v1/who?"+about)).Users; !slices.Equal(got, []string{"orlova"}) {
		t.Errorf("got %q, want only the admin", got)
	}
	if site.Decode[explanation](t, orlova.Get("/v1/explain?user=petrov&"+about)).Allow {
		t.Error("the explanation allows")
	}
}

func TestContextsThatOnlyLookAlikeShareNoAnswer(t *testing.T) {
	t.Parallel()
	const joined, apart = `{"a":["x,y"]}`, `{"a":["x","y"]}`
	for _, test := range []string{`"x" in input.context.a`, `input.context == {"a": ["x", "y"]}`} {
		for _, order := range [][]string{{joined, apart, joined}, {apart, joined, apart}} {
			s, _ := serveSitePolicy(t, `allow contains {"rule": "x", "action": "copy", "what": "everything"} if `+test)
			app := s.App()
			both := `{"requests":[` + inContext("copy", order[0]) + "," + inContext("copy", order[1]) + `]}`
			got := site.Decode[struct{ Results []decision }](t, app.Do(http.MethodPost, "/v1/decide/batch", both)).Results
			if want := []decision{{order[0] == apart}, {order[1] == apart}}; !slices.Equal(got, want) {
				t.Errorf("%s, in one batch of %q: got %v, want %v", test, order[:2], got, want)
			}
			for _, context := range order {
				expectInContext(t, app, "copy", context, context == apart)
			}
		}
	}
}

func TestFailureOfSitePolicyIsLoggedEachTimeAndNeverAllows(t *testing.T) {
	t.Parallel()
	s, log := serveSitePolicy(t, `
deny contains {"rule": "guests", "action": "view", "what": "everything"} if net.cidr_contains("192.0.2.0/24", input.context.ip)

deny contains input.context.row if input.context.row`)
	app := s.App()
	for context, cause := range map[string]string{
		`{"ip":"no address"}`: "net.cidr_contains",
		`{"row":{"rule":"r","action":"print","what":"everything"}}`:   "action must be card, view or copy",
		`{"row":{"rule":"r","action":"view","what":{"label":"top"}}}`: "the rules have no label top",
	} {
		for round := 1; round <= 2; round++ {
			answers := askInContext(app, "view", context)
			for _, got := range answers {
				if got.Status != http.StatusInternalServerError || strings.Contains(got.Body, cause) {
					t.Errorf("%s: got %d %s, want 500 without the cause", context, got.Status, got.Body)
				}
			}
			text, err := os.ReadFile(log)
			must(t, err)
			if got, want := strings.Count(string(text), cause), round*len(answers); got != want {
				t.Errorf("%s: the log has %q %d times, want %d:\n%s", context, cause, got, want, text)
			}
			expectInContext(t, app, "view", "", true)
		}
	}
}

func TestWhoAndExplainFailWithSitePolicy(t *testing.T) {
	t.Parallel()
	s, _ := serveSitePolicy(t, `deny contains {"rule": "r", "action": "print", "what": "everything"}`)
	about := "action=view&document=" + url.QueryEscape(siteDrawing)
	for _, path := range []string{"/v1/who?" + about, "/v1/explain?user=petrov&" + about} {
		if got := s.User("orlova").Get(path); got.Status != http.StatusInternalServerError {
			t.Errorf("%s: got %d %s, want 500", path, got.Status, got.Body)
		}
	}
}
