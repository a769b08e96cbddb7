package api

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// readings gives a call of each route that reads on behalf of a user. The context may be empty.
func readings(user, context string) []call {
	query, body := url.Values{"user": {user}}, question(user, "view", drawing)
	if context != "" {
		query.Set("context", context)
		body = `{"context":` + context + "," + body[1:]
	}
	return []call{decide(body), batch(body), get("/v1/cards?" + query.Encode()), get("/v1/facets?" + query.Encode()), get(cardPath(drawing) + "?" + query.Encode())}
}

func closedRoutes() []call { return append(readings("orlova", ""), get("/v1/status")) }

func expectServed(t *testing.T, client site.Client, calls ...call) {
	t.Helper()
	for _, c := range calls {
		if got := c.by(client); got.Status != http.StatusOK {
			t.Errorf("%v: got %d %s, want 200", c, got.Status, got.Body)
		}
	}
}

func expectShutOut(t *testing.T, client site.Client, detail string) {
	t.Helper()
	// Neither a wrong route nor a wrong request is pointed out to a stranger.
	for _, c := range append(slices.Concat(closedRoutes(), writings(drawing)), post("/v1/cards", "{}"), get(filePath(drawing, "a")), get(whoPath("view", drawing)), get(explainPath("petrov", "view", drawing)), get("/v1/nothing"), get("/v1/decide"), get("/v1/cards?x=1"), decide("{")) {
		header := expectProblem(t, client, c, http.StatusUnauthorized, detail).Header
		if header.Get("WWW-Authenticate") != `Bearer realm="dopusk"` || header.Get("Allow") != "" {
			t.Errorf("%v: got the headers %v", c, header)
		}
	}
}

func TestStrangerGetsOnlyHealth(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	expectServed(t, s.Stranger(), get("/healthz"), get("/readyz"))
	expectShutOut(t, s.Stranger(), "Authorization: Bearer")

	mistyped := s.App()
	mistyped.Token = mistyped.Token[:len(mistyped.Token)-1]
	expectShutOut(t, mistyped, "the token is not valid")
}

func TestRevokedTokenIsRefusedAtOnce(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	for _, client := range []site.Client{s.App(), s.User("orlova")} {
		expectServed(t, client, closedRoutes()...)
		if _, err := s.RevokeTokens(archive.Token{ID: client.Token}); err != nil {
			t.Fatal(err)
		}
		expectShutOut(t, client, "the token is not valid")
	}
}

func TestTokenIsRefusedOnceItsUserIsDisabledOrGone(t *testing.T) {
	for name, edit := range map[string]string{"disabled": "id: orlova, disabled: true", "gone": "id: successor"} {
		t.Run(name, func(t *testing.T) {
			s := serve(t, plantViewsNN, oneCard)
			orlova, petrov := s.User("orlova").Token, s.User("petrov").Token
			s.Stop()
			edited := strings.Replace(enterprise, "id: orlova", edit, 1)
			if err := os.WriteFile(filepath.Join(s.Options.Rules, "enterprise.yaml"), []byte(edited), 0o600); err != nil {
				t.Fatal(err)
			}
			client := site.Start(t, s.Options).Stranger()
			client.Token = orlova
			expectShutOut(t, client, "the token is not valid")
			client.Token = petrov
			expectServed(t, client, readings("petrov", "")...)
		})
	}
}

func TestUserSpeaksOnlyForThemselves(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	for _, login := range []string{"petrov", "smirnova"} {
		client := s.User(login)
		expectServed(t, client, readings(strings.ToUpper(login), "")...)
		for _, other := range []string{"ivanov", "orlova", "nobody"} {
			for _, c := range append(readings(other, ""), batch(question(login, "view", drawing), question(other, "view", drawing))) {
				expectProblem(t, client, c, http.StatusForbidden, "on behalf of another user")
			}
		}
	}
}

func TestAdminWhoNamesAUserGetsThatUsersAnswers(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard+numbered(1)+",nn,secret\n")
	orlova, petrov := s.User("orlova"), s.User("petrov")
	for _, c := range append(readings("petrov", ""), decide(question("petrov", "copy", drawing))) {
		if got, want := c.by(orlova), c.by(petrov); got.Status != http.StatusOK || got.Body != want.Body {
			t.Errorf("%v: got %d %s, want %s", c, got.Status, got.Body, want.Body)
		}
	}
	if own, his := list(t, orlova, "").Total, list(t, orlova, "user=petrov").Total; own != 2 || his != 1 {
		t.Errorf("got %d cards for the admin and %d for the user, want 2 and 1", own, his)
	}
}

func TestOnlyAnApplicationGivesContextOrDescribesADocument(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	const context = `{"ip":"192.0.2.1"}`
	expectServed(t, s.App(), readings("petrov", context)...)
	for _, login := range []string{"petrov", "orlova"} {
		client := s.User(login)
		for _, c := range append(readings(login, context), readings(login, "{}")...) {
			expectProblem(t, client, c, http.StatusForbidden, "only an application may give `context`")
		}
		// A misspelt product must not draw a hint that names a hidden one.
		for _, product := range []string{"nn", "zaria"} {
			body := fmt.Sprintf(`{"action":"view","document":{"designation":"X-1","label":"open","products":[%q]}}`, product)
			expectProblem(t, client, decide(body), http.StatusForbidden, "only an application may describe a document")
		}
	}
}

func TestStatusIsForAdminsAndApplications(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard+numbered(1)+",nn,secret\n")
	type status struct {
		Revision string  `json:"revision"`
		Error    *string `json:"error"`
		Cards    int     `json:"cards"`
	}
	want := status{Revision: list(t, s.App(), "user=petrov").Revision, Cards: 2}
	for _, client := range []site.Client{s.App(), s.User("orlova")} {
		if got := site.Decode[status](t, client.Get("/v1/status")); got != want || got.Revision == "" {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	for _, login := range []string{"petrov", "smirnova"} {
		expectProblem(t, s.User(login), get("/v1/status"), http.StatusForbidden, "only an admin or an application")
	}
}
