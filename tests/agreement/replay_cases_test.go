package agreement

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const shopRules = `
timezone: UTC
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
classes: [{id: special}]
users:
  - {id: orlova, position: engineer, groups: [plant], role: admin}
  - {id: petrov, person: "7", position: engineer, groups: [plant]}
rules:
  - {id: all, who: everyone, what: everything, allow: copy}
`

// A shop is a small site whose clock starts on a Monday at ten.
type shop struct {
	*site.Site
	t       *testing.T
	app     site.Client
	elapsed atomic.Int64
}

var monday, orlova = time.Date(2026, 6, 1, 10, 0, 0, 0, time.UTC), archive.Caller{User: "orlova"}

func rulesWith(t *testing.T, rules, policy string) string {
	return site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(rules)}, "site.rego": {Data: []byte("package site\n" + policy)}})
}

func openShop(t *testing.T) *shop {
	t.Parallel()
	s := &shop{t: t}
	s.Site = site.Start(t, archive.Options{Rules: rulesWith(t, shopRules, ""), Serving: true, Now: func() time.Time { return monday.Add(time.Duration(s.elapsed.Load())) }})
	s.Fill([]byte("designation,label\nX-1,open\nX-2,open\nX-3,open\n"))
	s.app = s.App()
	return s
}

func (s *shop) wait(d time.Duration) { s.elapsed.Add(int64(d)) }

func (s *shop) view(document, context string) {
	s.t.Helper()
	s.wait(time.Second)
	body := fmt.Sprintf(`{"user":"petrov","action":"view","document":%s,"context":%s}`, document, context)
	if !site.Decode[decision](s.t, s.app.Do(http.MethodPost, "/v1/decide", body)).Allow {
		s.t.Fatal("refused:", body)
	}
}

func (s *shop) expect(draft, on, want string) {
	s.t.Helper()
	var rows []string
	report := replayOf(s.t, s.Site, draft, monday, on)
	for _, row := range report.Replay {
		rows = append(rows, fmt.Sprint(row.User, " ", row.Action, " ", row.Document, " ", row.Times))
	}
	if got := strings.Join(append(rows, report.Notes...), "; "); got != want {
		s.t.Errorf("got %q, want %q", got, want)
	}
}

func denying(t *testing.T, what string) string {
	return rulesWith(t, shopRules+"  - {id: no-way, who: everyone, what: "+what+", deny: view}\n", "")
}

func TestReplayGivesSitePolicyEachRecordsContextHourAndWeekday(t *testing.T) {
	s := openShop(t)
	s.view(`"X-1"`, `{"net":"office"}`)
	s.view(`"X-1"`, `{"net":"`+strings.Repeat("long", 2000)+`"}`)
	s.wait(11 * time.Hour)
	s.view(`"X-2"`, `{"net":"office"}`)
	s.wait(5*24*time.Hour - 11*time.Hour)
	s.view(`"X-3"`, `{"net":"home"}`)
	s.wait(37 * time.Hour) // Sunday night
	unless := func(condition string) string {
		return rulesWith(t, shopRules, `deny contains {"rule": "x", "action": "view", "what": "everything"} if `+condition)
	}
	s.expect(unless(`not input.context.net == "office"`), "", "petrov view X-3 1; Left out 1 request whose context or description was too long to record.")
	s.expect(unless(`input.time.hour > 18`), "", "petrov view X-2 1")
	s.expect(unless(`input.time.weekday > 5`), "", "petrov view X-3 1")
	s.expect(unless(`input.time.weekday > 5`), "2026-06-09", "")
	ending := rulesWith(t, strings.Replace(shopRules, "allow: copy", "allow: copy, until: 2026-06-07", 1), "")
	s.expect(ending, "", "")
	s.expect(ending, "2026-06-08", "petrov view X-1 2; petrov view X-2 1; petrov view X-3 1")
	s.expect(rulesWith(t, strings.Replace(shopRules, "petrov", "sidorov", 1), ""), "", "")
}

func TestReplayTakesADescribedDocumentAsItWasDescribed(t *testing.T) {
	s := openShop(t)
	s.view(`{"designation":"Y-1","label":"open","class":"special"}`, "null")
	s.view(`{"designation":"Y-2","label":"open","status":"draft"}`, "null")
	s.view(`{"designation":"X-1","label":"open","status":"draft"}`, "null") // the catalog's card counts
	s.expect(denying(t, "{status: draft}"), "", "petrov view Y-2 1")
	s.expect(rulesWith(t, strings.Replace(shopRules, "what: everything", "what: {class: special}", 1), ""), "", "petrov view X-1 1; petrov view Y-2 1")
	s.expect(rulesWith(t, strings.Replace(shopRules, "classes: [{id: special}]", "", 1), ""), "", "petrov view Y-1 1")
}

func TestReplayFollowsCardsThatSwapDesignations(t *testing.T) {
	s := openShop(t)
	s.view(`"X-1"`, "null")
	s.view(`"X-1"`, "null")
	s.view(`"X-3"`, "null")
	for _, move := range [][2]string{{"X-1", "X-2"}, {"X-1", "X-9"}, {"X-2", "X-1"}, {"X-9", "X-2"}} {
		s.wait(time.Second)
		if _, err := s.Rename(t.Context(), orlova, archive.Target{Designation: move[0]}, move[1]); (err != nil) != (move == [2]string{"X-1", "X-2"}) {
			t.Fatal(move, err)
		}
	}
	must(t, s.Delete(t.Context(), orlova, archive.Target{Designation: "X-3"}))
	s.view(`"X-1"`, "null")
	s.expect(denying(t, "everything"), "", "petrov view X-1 1; petrov view X-2 2; Left out 1 request for a card that is no longer in the catalog.")
}

func TestReplayCountsThePagesOfOneViewingOnce(t *testing.T) {
	s := openShop(t)
	_, _, err := s.PutFile(t.Context(), orlova, archive.Target{Designation: "X-1"}, "a.txt", strings.NewReader(strings.Repeat("line\n", 200)))
	must(t, err)
	for _, path := range []string{"/pages/1", "/pages/2", "", "", "/pages/1"} {
		if s.wait(20 * time.Minute); s.app.Get("/v1/cards/X-1/files/a.txt"+path+"?user=petrov").Status != http.StatusOK {
			t.Fatal("no", path)
		}
	}
	s.expect(denying(t, "everything"), "", "petrov view X-1 2; petrov copy X-1 2")
}

func TestUsageKnowsAGrantsAgeAcrossReloadsAndRestarts(t *testing.T) {
	s := openShop(t)
	rules := shopRules
	add := func(id, more string) {
		s.wait(24 * time.Hour)
		rules += "  - {id: " + id + ", who: everyone, what: everything, allow: card" + more + "}\n"
		must(t, os.WriteFile(filepath.Join(s.Options.Rules, "rules.yaml"), []byte(rules), 0o600))
	}
	add("early", "")
	s.Reload(t.Context())
	add("later", ", from: 2026-07-01")
	add("live", "")
	s.Reload(t.Context())
	s.Stop()
	add("while-down", "")
	s.Site = site.Start(t, s.Options)
	s.Reload(t.Context())
	site.Decode[struct{}](t, s.App().Do(http.MethodPost, "/v1/filter", `{"user":"petrov"}`))
	for since, want := range map[time.Time]string{
		monday.Add(36 * time.Hour): `all 0 01-01, early 1 01-01, later 0 07-01, live 1 06-04, while-down 1 06-05, ["3 grants are younger than the period."]`,
		monday.Add(-time.Hour):     `all 0 01-01, early 1 06-02, later 0 07-01, live 1 06-04, while-down 1 06-05, ["The audit log is shorter than the period: it starts on 2026-06-01.","4 grants are younger than the period."]`,
	} {
		report, err := s.Usage(t.Context(), since)
		must(t, err)
		got := ""
		for _, row := range report.Rules {
			got += fmt.Sprint(row.Rule, " ", row.UsedBy, " ", row.Young.Format("01-02"), ", ")
		}
		notes, err := json.Marshal(report.Notes)
		if must(t, err); got+string(notes) != want {
			t.Errorf("got  %s%s\nwant %s", got, notes, want)
		}
	}
}
