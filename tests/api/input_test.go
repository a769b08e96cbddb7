package api

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/site"
)

func TestBadInputIsRefusedWithItsPlaceAndCause(t *testing.T) {
	app := serve(t, plantViewsNN, oneCard).App()
	good := question("petrov", "view", drawing)
	described := func(members string) call {
		return decide(`{"user":"petrov","action":"view","document":{"designation":"X-1"` + members + `}}`)
	}
	for _, c := range []struct {
		call   call
		detail string
	}{
		{decide(``), "the body is empty"},
		{decide(`{"user" "petrov"}`), "not valid JSON at byte 9"},
		{decide(`{"user":"petrov"`), "not valid JSON at byte 17"},
		{decide(`{} {}`), "not valid JSON at byte 4"},
		{decide("{\"user\":\"\xff\"}"), "at byte 10: invalid UTF-8"},
		{decide(`[]`), "must be a JSON object"},
		{decide(`{"usr":"petrov"}`), "unknown member `/usr`"},
		{decide(`{"User":"petrov"}`), "unknown member `/User`"},
		{decide(`{"user":"petrov","user":"orlova"}`), "`/user` is given twice"},
		{decide(`{"user":7}`), "`/user` must be a string"},
		{decide(`{"document":7}`), "`/document` must be a string"},
		{decide(`{"action":"view","document":"X-1"}`), "`user` is missing"},
		{decide(`{"user":"petrov","action":"view"}`), "`document`: the designation is missing"},
		{decide(`{"user":"petrov","document":"X-1"}`), "`action`: unknown action"},
		{decide(`{"user":"petrov","action":"view","document":"X-1","context":[]}`), "`context` must be a JSON object"},
		{decide(`{"user":"petrov","action":"view","document":"X-1","context":{"a":"` + strings.Repeat("x", 32<<10) + `"}}`), "`context` is larger than 32 KiB"},
		{decide(question("petrov", "read", drawing)), "`action`: unknown action \"read\""},
		{decide(question("nobody", "read", "X-1")), "`action`: unknown action \"read\""},
		{decide(question("petrov", "view", strings.Repeat("Я", 251))), "`document`: the designation is longer than 250"},
		{post("/v1/decide?user=orlova", good), `unknown parameter "user"`},

		{described(``), "needs a `label`"},
		{described(`,"label":"secert"`), `no label "secert"`},
		{described(`,"label":"open","products":["mm"]`), `no product "mm"`},
		{described(`,"label":"open","type":"nonsense"`), `no type "nonsense"`},
		{described(`,"label":"open","section":"nonsense"`), `no section "nonsense"`},
		{described(`,"label":"open","class":"nonsense"`), `no class "nonsense"`},
		{described(`,"label":"open","products":"nn"`), "`/document/products` must be an array"},
		{described(`,"label":"open","product":["nn"]`), "unknown member `/document/product`"},
		{described(`,"label":"secret","label":"open"`), "`/document/label` is given twice"},

		{post("/v1/decide/batch", `{}`), "`requests` is missing"},
		{post("/v1/decide/batch", `{"requests":{}}`), "`/requests` must be an array"},
		{batch(good, `{"usr":"petrov"}`), "unknown member `/requests/1/usr`"},
		{batch(good, question("petrov", "read", drawing)), "requests[1]: `action`: unknown action \"read\""},
		{batch(slices.Repeat([]string{good}, 1001)...), "at most 1000 requests, and this one has 1001"},

		{get("/v1/cards"), "`user` is missing"},
		{get("/v1/cards?user=petrov&produkt=nn"), `unknown parameter "produkt"`},
		{get("/v1/cards?user=petrov&user=orlova"), `"user" is given twice`},
		{get("/v1/cards?user=petrov&product=%zz"), `the query is malformed: invalid URL escape "%zz"`},
		{get("/v1/cards?user=petrov&product=nn;label=open"), "the query is malformed"},
		{get("/v1/cards?user=petrov&action=read"), "`action`: unknown action \"read\""},
		{get("/v1/cards?user=petrov&context=%7B"), "`context` must be a JSON object"},
		{get("/v1/cards?user=petrov&cursor=nonsense"), "`cursor` is malformed"},
		{get("/v1/cards?user=petrov&cursor=%21"), "`cursor` is malformed"},
		{get("/v1/cards?user=petrov&limit=0"), "`limit` must be from 1 to 1000"},
		{get("/v1/cards?user=petrov&limit=-1"), "`limit` must be from 1 to 1000"},
		{get("/v1/cards?user=petrov&limit=1001"), "`limit` must be from 1 to 1000"},
		{get("/v1/cards?user=petrov&limit=ten"), "`limit` must be from 1 to 1000"},
		{get("/v1/cards?user=petrov&limit=99999999999999999999"), "`limit` must be from 1 to 1000"},

		{get(cardPath(drawing)), "`user` is missing"},
		{get(cardPath(drawing) + "?user=petrov&limit=1"), `unknown parameter "limit"`},
		{get("/v1/status?verbose=1"), `unknown parameter "verbose"`},
	} {
		expectProblem(t, app, c.call, http.StatusBadRequest, c.detail)
	}
}

func TestCursorThatWasCutShortIsRefused(t *testing.T) {
	petrov := serve(t, plantViewsNN, oneCard+numbered(1)+",nn,open\n").User("petrov")
	cursor := *list(t, petrov, "limit=1").NextCursor
	for n := 1; n < len(cursor); n++ {
		expectProblem(t, petrov, get("/v1/cards?cursor="+cursor[:n]), http.StatusBadRequest, "`cursor` is malformed")
	}
}

func TestBodyMayHaveFourMebibytesAndNoMore(t *testing.T) {
	app := serve(t, plantViewsNN, oneCard).App()
	good := question("petrov", "view", drawing)
	for _, c := range []call{decide(good), batch(good)} {
		c.body += strings.Repeat(" ", 4<<20-len(c.body))
		if got := c.by(app); !strings.Contains(got.Body, `"allow":true`) {
			t.Errorf("%v: got %d %s", c, got.Status, got.Body)
		}
		c.body += " "
		expectProblem(t, app, c, http.StatusRequestEntityTooLarge, "the body is larger than 4 MiB")
	}
}

func TestBatchMayBeEmptyOrFull(t *testing.T) {
	app := serve(t, plantViewsNN, oneCard).App()
	if got := batch().by(app); !strings.Contains(got.Body, `"results":[]`) {
		t.Errorf("an empty batch: got %d %s", got.Status, got.Body)
	}
	requests := slices.Repeat([]string{question("petrov", "view", drawing), question("petrov", "copy", drawing)}, 500)
	got := site.Decode[decisions](t, batch(requests...).by(app)).Results
	if want := slices.Repeat([]decision{{Allow: true}, {Allow: false}}, 500); !slices.Equal(got, want) {
		t.Errorf("got %v, want 1,000 results that allow and refuse in turn", got)
	}
}

func TestWrongRouteIsAProblem(t *testing.T) {
	app := serve(t, plantViewsNN, oneCard).App()
	expectProblem(t, app, get("/v1/nothing"), http.StatusNotFound, "no route GET /v1/nothing")
	expectProblem(t, app, get("/v1/decide"), http.StatusMethodNotAllowed, "no route GET /v1/decide")
}
