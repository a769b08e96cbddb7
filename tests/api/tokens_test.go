package api

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// A clocked site has a clock that only the test moves.
type clocked struct {
	*site.Site
	t       *testing.T
	elapsed atomic.Int64
}

var dawn = time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC)

func serveClocked(t *testing.T, userRate int) *clocked {
	s := &clocked{t: t}
	rules := site.Folder(t, fstest.MapFS{"enterprise.yaml": {Data: []byte(enterprise + "rules:\n" + plantViewsNN)}})
	s.Site = site.Start(t, archive.Options{Rules: rules, UserRate: userRate, Now: func() time.Time { return dawn.Add(time.Duration(s.elapsed.Load())) }})
	s.Fill([]byte(columns + oneCard + "S-1,nn,secret\n"))
	return s
}

func (s *clocked) wait(d time.Duration) { s.elapsed.Add(int64(d)) }

func (s *clocked) limited(owner archive.Caller, limits archive.TokenLimits) site.Client {
	client := s.Stranger()
	var err error
	client.Token, err = s.CreateLimitedToken(s.t.Context(), owner, limits)
	must(s.t, err)
	return client
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var cad = archive.Caller{App: "cad"}

// served counts the requests that are answered before the first 429, up to a hundred.
func served(t *testing.T, client site.Client) (n int) {
	t.Helper()
	for ; n < 100; n++ {
		if got := client.Get("/v1/cards?user=petrov"); got.Status != http.StatusOK {
			if got.Status != http.StatusTooManyRequests || got.Header.Get("Retry-After") != "1" {
				t.Fatalf("got %d %v", got.Status, got.Header)
			}
			break
		}
	}
	return n
}

func TestTokenExpiresAtItsMoment(t *testing.T) {
	s := serveClocked(t, 0)
	app := s.limited(cad, archive.TokenLimits{Expires: dawn.Add(time.Hour)})
	s.wait(time.Hour - time.Nanosecond)
	list(t, app, "user=petrov")
	s.wait(time.Nanosecond)
	expectProblem(t, app, get("/v1/cards?user=petrov"), http.StatusUnauthorized, "expired")
}

func TestTokenHasItsOwnRate(t *testing.T) {
	s := serveClocked(t, 1) // which is not for applications
	slow, other := s.limited(cad, archive.TokenLimits{Rate: 3}), s.limited(cad, archive.TokenLimits{})
	got := []int{served(t, slow), served(t, slow), served(t, other)}
	s.wait(time.Second)
	if got = append(got, served(t, slow)); !slices.Equal(got, []int{3, 0, 100, 3}) {
		t.Errorf("got %v", got)
	}
	if got := records(t, s.Site, archive.AuditFilter{Event: "refusal"}); !slices.Equal(got, []string{"refusal cad false [] [] []"}) {
		t.Errorf("got %q, want one record for the minute", got)
	}
}

func TestUserHasOneRateForAllTokensAndSessions(t *testing.T) {
	s := serveClocked(t, 2)
	session, err := s.SignInVouched(t.Context(), archive.Caller{User: "petrov", Auth: "oidc"})
	must(t, err)
	got := []int{served(t, s.User("petrov")), served(t, s.User("petrov")), served(t, s.User("orlova"))}
	if page := s.Stranger().Do(http.MethodGet, "/", "", "Cookie", "dopusk_session="+session); page.Status != http.StatusTooManyRequests || page.Header.Get("Retry-After") != "1" {
		t.Errorf("the portal answers %d %v", page.Status, page.Header)
	}
	s.wait(time.Second)
	if got = append(got, served(t, s.User("petrov"))); !slices.Equal(got, []int{20, 0, 20, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestLongPollCostsATokenOneRequest(t *testing.T) {
	s := serveClocked(t, 0)
	if got := s.limited(cad, archive.TokenLimits{Rate: 1}).Do(http.MethodGet, bundlePath, "", "Prefer", "wait=600"); got.Status != http.StatusOK {
		t.Errorf("got %d", got.Status)
	}
}

func TestTokenKeepsItsLimitsAndLastUseOverARestart(t *testing.T) {
	s := serveClocked(t, 0)
	limits := archive.TokenLimits{Expires: dawn.Add(time.Hour), MaxLabel: "open", Rate: 9}
	must(t, limits.Scope.UnmarshalText([]byte("cards, Decide")))
	app := s.limited(cad, limits)
	if got := s.Tokens()[0]; !got.Used.IsZero() {
		t.Errorf("it was used at %v", got.Used)
	}
	s.wait(time.Minute)
	list(t, app, "user=petrov")
	expectProblem(t, app, get("/v1/status"), http.StatusForbidden, "decide,cards")
	s.Stop()
	if got := site.Start(t, s.Options).Tokens()[0]; got.Limits != limits || !got.Used.Equal(dawn.Add(time.Minute)) {
		t.Errorf("got %+v", got)
	}
}

func TestTokenWithAHighestLabelIsNeverWiderThanOneWithout(t *testing.T) {
	s := serveClocked(t, 0)
	app := s.limited(cad, archive.TokenLimits{MaxLabel: "open"})
	for designation, want := range map[string]bool{drawing: true, "S-1": false, "S-2": false} {
		described := fmt.Sprintf(`{"user":"orlova","action":"view","document":{"designation":%q,"label":"open","products":["nn"]}}`, designation)
		if got := site.Decode[decision](t, decide(described).by(app)).Allow; got != want || allowed(t, app, "orlova", "view", designation) != want {
			t.Errorf("%s: want %t", designation, want)
		}
	}
	if !allowed(t, s.App(), "orlova", "view", "S-1") {
		t.Error("the answer for the token with a label was given to one without")
	}
	if got := app.Get("/v1/status").Body; !strings.Contains(got, `"cards":1}`) {
		t.Errorf("the status is %s", got)
	}
}
