package api

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const (
	asPetrov, toView, onX1 = `"subject":{"type":"user","id":"petrov"}`, `"action":{"name":"view"}`, `"resource":{"type":"document","id":"X-1"}`

	permitted, denied = `{"decision":true}`, `{"decision":false}`
	threeCards        = "X-1,nn,open\nX-2,nn,secret\nX-3,nn,open\n"
)

var accessEndpoints = []string{"evaluation", "evaluations", "search/subject", "search/resource", "search/action"}

func object(members ...string) string { return "{" + strings.Join(members, ",") + "}" }
func asUser(id string) string         { return fmt.Sprintf(`"subject":{"type":"user","id":%q}`, id) }
func onDocument(id string) string     { return fmt.Sprintf(`"resource":{"type":"document","id":%q}`, id) }
func items(all ...string) string      { return `"evaluations":[` + strings.Join(all, ",") + "]" }

func onDescribed(id, properties string) string {
	return fmt.Sprintf(`"resource":{"type":"document","id":%q,"properties":%s}`, id, properties)
}

func authzen(endpoint string, members ...string) call {
	return post("/access/v1/"+endpoint, object(members...))
}

func spoilt(status int, message string) string {
	return fmt.Sprintf(`{"decision":false,"context":{"error":{"status":%d,"message":%q}}}`, status, message)
}

// onlyPage is the answer of a search that fits in one page.
func onlyPage(kind string, ids ...string) string {
	for i, id := range ids {
		if ids[i] = fmt.Sprintf(`{"type":%q,"id":%q}`, kind, id); kind == "action" {
			ids[i] = fmt.Sprintf(`{"name":%q}`, id)
		}
	}
	return fmt.Sprintf(`{"page":{"next_token":"","count":%d,"total":%[1]d},"results":[%s]}`, len(ids), strings.Join(ids, ","))
}

func expectBody(t *testing.T, client site.Client, c call, want string) {
	t.Helper()
	if got := c.by(client); got.Status != http.StatusOK || got.Body != want+"\n" {
		t.Errorf("%v:\ngot  %d %swant 200 %s", c, got.Status, got.Body, want)
	}
}

func TestAuthZENMetadataIgnoresTheHostHeader(t *testing.T) {
	s := serve(t, "", "")
	got := site.Decode[map[string]string](t, s.Stranger().Do(http.MethodGet, "/.well-known/authzen-configuration", "", "Host", "elsewhere.example", "X-Forwarded-Host", "elsewhere.example"))
	want := map[string]string{
		"policy_decision_point":       s.URL,
		"access_evaluation_endpoint":  s.URL + "/access/v1/evaluation",
		"access_evaluations_endpoint": s.URL + "/access/v1/evaluations",
		"search_subject_endpoint":     s.URL + "/access/v1/search/subject",
		"search_resource_endpoint":    s.URL + "/access/v1/search/resource",
		"search_action_endpoint":      s.URL + "/access/v1/search/action",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAuthZENMalformedRequestIs400(t *testing.T) {
	app := serve(t, plantViewsNN, threeCards).App()
	for _, c := range []struct{ body, detail, fineFor string }{
		{``, "the body is empty", ""},
		{`{"subject":`, "not valid JSON", ""},
		{object(asPetrov, toView, onX1) + "{}", "not valid JSON", ""},
		{`[]`, "must be a JSON object", ""},
		{`null`, "must be a JSON object", ""},
		{object(asPetrov, asUser("orlova"), toView, onX1), "`/subject` is given twice", ""},

		{object(toView, onX1), "`subject` is missing", ""},
		{object(`"subject":null`, toView, onX1), "`subject` is missing", ""},
		{object(`"subject":{"id":"petrov"}`, toView, onX1), "`subject.type` is missing", ""},
		{object(`"subject":{"type":"user"}`, toView, onX1), "`subject.id` is missing", "search/subject"},
		{object(asPetrov, onX1), "`action` is missing", "search/action"},
		{object(asPetrov, `"action":{}`, onX1), "`action.name` is missing", "search/action"},
		{object(asPetrov, `"action":{"name":"read"}`, onX1), `unknown action "read"`, "search/action"},
		{object(asPetrov, toView), "`resource` is missing", ""},
		{object(asPetrov, toView, `"resource":{"id":"X-1"}`), "`resource.type` is missing", ""},
		{object(asPetrov, toView, `"resource":{"type":"document"}`), "`resource.id` is missing", "search/resource"},

		{object(`"subject":"petrov"`, toView, onX1), "`/subject` must be an object", ""},
		{object(`"subject":{"type":"user","id":7}`, toView, onX1), "`/subject/id` must be a string", ""},
		{object(`"subject":{"type":"user","id":"petrov","properties":[]}`, toView, onX1), "`/subject/properties` must be an object", ""},
		{object(asPetrov, `"action":{"name":7}`, onX1), "`/action/name` must be a string", ""},
		{object(asPetrov, toView, onX1, `"context":"office"`), "`/context` must be an object", ""},
		{object(asPetrov, toView, onDescribed("Y", `{"label":"open","products":"nn"}`)), "`/resource/properties/products` must be an array", ""},
		{object(asPetrov, toView, onDescribed("Y", `{"products":["nn"]}`)), "needs a `label`", "search/resource"},
		{object(asPetrov, toView, onDescribed("Y", `{"label":"open","products":["mm"]}`)), `no product "mm"`, "search/resource"},
	} {
		for _, endpoint := range accessEndpoints {
			if request := post("/access/v1/"+endpoint, c.body); endpoint == c.fineFor {
				expectServed(t, app, request)
			} else {
				expectProblem(t, app, request, http.StatusBadRequest, c.detail)
			}
		}
	}
	for member, detail := range map[string]string{
		`"evaluations":{}`: "`/evaluations` must be an array",
		`"options":7`:      "`/options` must be an object",
		`"options":{"evaluations_semantic":"any"}`:    "must be execute_all",
		items(slices.Repeat([]string{"{}"}, 1001)...): "at most 1000 evaluations, and this one has 1001",
	} {
		expectProblem(t, app, authzen("evaluations", asPetrov, toView, onX1, member), http.StatusBadRequest, detail)
	}
	for _, endpoint := range accessEndpoints[2:] {
		for _, page := range []string{`7`, `{"limit":-1}`, `{"limit":1.5}`, `{"limit":"1"}`, `{"token":7}`, `{"token":"nonsense"}`} {
			expectProblem(t, app, authzen(endpoint, asPetrov, toView, onX1, `"page":`+page), http.StatusBadRequest, "page")
		}
	}
}

func TestAuthZENWantsItsContentTypeAndEchoesTheRequestID(t *testing.T) {
	app := serve(t, plantViewsNN, threeCards).App()
	for _, endpoint := range accessEndpoints {
		for kind, status := range map[string]int{"": 400, "text/plain": 400, "application/x-www-form-urlencoded": 400, "Application/JSON; charset=utf-8": 200} {
			c := authzen(endpoint, asPetrov, toView, onX1)
			if got := app.Do(c.method, c.path, c.body, "Content-Type", kind, "X-Request-ID", "pep-7"); got.Status != status || got.Header.Get("X-Request-ID") != "pep-7" {
				t.Errorf("%v as %q: got %d %v, want %d and the id", c, kind, got.Status, got.Header, status)
			}
		}
	}
}

func TestAuthZENIgnoresWhatItDoesNotKnow(t *testing.T) {
	s := serve(t, plantViewsNN, threeCards)
	const boasting = `"subject":{"type":"user","id":"petrov","x":1,"properties":{"role":"admin"}}`
	for _, client := range []site.Client{s.App(), s.User("petrov")} {
		expectBody(t, client, authzen("evaluation", boasting, `"action":{"name":"view","properties":{"x":1}}`, onDescribed("X-1", `{"owner":7}`), `"x":[]`), permitted)
		expectBody(t, client, authzen("evaluation", boasting, toView, onDocument("X-2")), denied)
	}
	expectBody(t, s.App(), authzen("evaluation", asPetrov, toView, onDescribed("Y", `{"label":"open","products":["nn"],"designation":"X-2"}`)), permitted)
	expectBody(t, s.App(), authzen("evaluation", asPetrov, toView, onDescribed("X-2", `{"label":"open","products":["nn"]}`)), denied)
}

func TestAuthZENRefusesASlipThatCouldLoseADenial(t *testing.T) {
	app := serve(t, plantViewsNN, threeCards).App()
	for slip, known := range map[string]string{
		"product": "products", "Products": "products", "rpoducts": "products", "labels": "label", "lable": "label",
		"typе": "type", "sections": "section", "classes": "class", "cass": "class", // the first has a Cyrillic е
	} {
		resource := onDescribed("Y", `{"label":"open","`+slip+`":["nn"]}`)
		detail := "unknown member `/resource/properties/" + slip + "`: did you mean `" + known + "`?"
		for _, endpoint := range accessEndpoints {
			expectProblem(t, app, authzen(endpoint, asPetrov, toView, resource), http.StatusBadRequest, detail)
		}
		expectBody(t, app, authzen("evaluations", asPetrov, toView, items(object(resource), object(onX1))), object(items(spoilt(400, detail), permitted)))
	}
	expectProblem(t, app, authzen("evaluation", asPetrov, toView, onX1, `"contex":{}`), http.StatusBadRequest, "`context`?")
	expectProblem(t, app, authzen("evaluation", asPetrov, toView, `"resource":{"type":"document","id":"Y","property":{}}`), http.StatusBadRequest, "`properties`?")
	const unlike = `{"":1,"action":1,"table":1,"project":1,"owner":{"product":1}}`
	expectBody(t, app, authzen("evaluation", asPetrov, toView, onDescribed("X-1", unlike), `"context":{"product":1}`), permitted)
}

func TestAuthZENIgnoresAClientsOwnTypeOfACard(t *testing.T) {
	s := serve(t, plantViewsNN, threeCards)
	const own = `{"type":"drawing","class":"B"}`
	for _, client := range []site.Client{s.App(), s.User("petrov")} {
		for designation, want := range map[string]string{"X-1": permitted, "X-2": denied, "missing": denied} {
			expectBody(t, client, authzen("evaluation", asPetrov, toView, onDescribed(designation, own)), want)
		}
		expectBody(t, client, authzen("search/action", asPetrov, onDescribed("X-1", own)), onlyPage("action", "card", "view"))
	}
	expectProblem(t, s.App(), authzen("evaluation", asPetrov, `"action":{"name":"register"}`, onDescribed("Y", own)), http.StatusBadRequest, "needs a `label`")
}

func TestAuthZENUnknownTypeIsDeniedAndFindsNothing(t *testing.T) {
	app := serve(t, plantViewsNN, threeCards).App()
	const foreign = `{"decision":false,"context":{"reason":"only subjects of the type \"user\" and resources of the type \"document\" are known here"}}`
	for _, members := range []string{`"subject":{"type":"group","id":"petrov"},` + onX1, asPetrov + `,"resource":{"type":"folder","id":"X-1"}`} {
		expectBody(t, app, authzen("evaluation", toView, members), foreign)
		expectBody(t, app, authzen("evaluations", toView, items(object(members))), object(items(foreign)))
		for _, endpoint := range accessEndpoints[2:] {
			expectBody(t, app, authzen(endpoint, toView, members), onlyPage(""))
		}
	}
}

func TestAuthZENBadItemSpoilsOnlyItself(t *testing.T) {
	petrov := serve(t, plantViewsNN, threeCards).User("petrov")
	noResource := spoilt(400, "`resource` is missing")
	expectBody(t, petrov, authzen("evaluations", asPetrov, toView, items(
		`{}`, `7`, object(onX1, `"subject":{"id":"petrov"}`), object(onX1, `"action":"view"`), object(onX1, asUser("orlova")), object(onX1),
	)), object(items(
		noResource, spoilt(400, "an evaluation must be a JSON object"), spoilt(400, "`subject.type` is missing"), spoilt(400, "`/action` must be an object"),
		spoilt(403, "only an admin or an application may ask on behalf of another user"), permitted,
	)))
	for semantic, want := range map[string]string{"deny_on_first_deny": items(noResource), "permit_on_first_permit": items(noResource, permitted)} {
		options := `"options":{"evaluations_semantic":"` + semantic + `"}`
		expectBody(t, petrov, authzen("evaluations", asPetrov, toView, options, items(`{}`, object(onX1), object(onX1))), object(want))
	}
	expectBody(t, petrov, authzen("evaluations", asPetrov, toView, onX1, items()), permitted)

	huge := `"action":{"name":"` + strings.Repeat("x", 20_000) + `"}`
	expectProblem(t, petrov, authzen("evaluations", asPetrov, huge, onX1, items(slices.Repeat([]string{"{}"}, 1000)...)), http.StatusRequestEntityTooLarge, "the defaults")
}

func TestAuthZENKeepsTheRightsOfV1(t *testing.T) {
	s := serve(t, plantViewsNN, threeCards)
	petrov, smirnova, orlova := s.User("petrov"), s.User("smirnova"), s.User("orlova")
	for endpoint, want := range map[string]string{
		"evaluation": permitted, "evaluations": permitted, "search/resource": onlyPage("document", "X-1", "X-3"), "search/action": onlyPage("action", "card", "view"),
	} {
		for _, client := range []site.Client{petrov, orlova} {
			expectBody(t, client, authzen(endpoint, asUser("Petrov"), toView, onX1, `"context":{}`), want)
			expectProblem(t, client, authzen(endpoint, asPetrov, toView, onX1, `"context":{"ip":"192.0.2.7"}`), http.StatusForbidden, "only an application may give `context`")
			if endpoint != "search/resource" {
				expectProblem(t, client, authzen(endpoint, asPetrov, toView, onDescribed("Y", `{"label":"open"}`)), http.StatusForbidden, "only an application may describe")
			}
		}
		expectProblem(t, smirnova, authzen(endpoint, asPetrov, toView, onX1), http.StatusForbidden, "on behalf of another user")
	}
	for _, client := range []site.Client{petrov, smirnova} {
		expectProblem(t, client, authzen("search/subject", asPetrov, toView, onX1), http.StatusForbidden, "only an admin or an application")
	}
	expectBody(t, orlova, authzen("search/subject", asPetrov, toView, onX1), onlyPage("user", "ivanov", "orlova", "petrov", "smirnova"))
	expectProblem(t, orlova, authzen("search/subject", asPetrov, toView, onX1, `"context":{"ip":"192.0.2.7"}`), http.StatusForbidden, "only an application may give `context`")
}

func TestAuthZENHiddenCardIsAMissingOne(t *testing.T) {
	with, without := serve(t, plantViewsNN, threeCards), serve(t, plantViewsNN, "X-1,nn,open\nX-3,nn,open\n")
	for _, login := range []string{"petrov", "smirnova"} {
		a, b := with.User(login), without.User(login)
		for _, endpoint := range accessEndpoints {
			for _, action := range []string{"card", "register", "edit"} {
				c := authzen(endpoint, asUser(login), `"action":{"name":"`+action+`"}`, onDocument("X-2"), `"page":{"limit":1}`)
				expectSame(t, c, c.by(a), c.by(b))
			}
		}
		expectBody(t, a, authzen("search/action", asUser(login), onDocument("X-2")), onlyPage("action"))
	}
}

func TestAuthZENTokenBelongsToItsSearch(t *testing.T) {
	app := serve(t, plantViewsNN, threeCards).App()
	token := site.Decode[struct {
		Page struct {
			Token string `json:"next_token"`
		}
	}](t, authzen("search/resource", asPetrov, toView, onX1, `"page":{"limit":1}`).by(app)).Page.Token
	page := `"page":{"token":"` + token + `"}`
	expectBody(t, app, authzen("search/resource", asPetrov, toView, onDocument("ignored"), page),
		`{"page":{"next_token":"","count":1,"total":2},"results":[{"type":"document","id":"X-3"}]}`)
	for _, c := range []call{
		authzen("search/resource", asUser("ivanov"), toView, onX1, page),
		authzen("search/resource", asPetrov, `"action":{"name":"card"}`, onX1, page),
		authzen("search/resource", asPetrov, toView, onX1, page, `"context":{"ip":"192.0.2.7"}`),
		authzen("search/resource", asPetrov, toView, onX1, `"page":{"token":"`+token[:len(token)-1]+`"}`),
		authzen("search/subject", asPetrov, toView, onX1, page),
	} {
		expectProblem(t, app, c, http.StatusBadRequest, "`page.token` is not from this search")
	}
	for _, limit := range []string{"1", "0", "null"} {
		expectServed(t, app, authzen("search/resource", asPetrov, toView, onX1, `"page":{"token":"`+token+`","limit":`+limit+`}`))
	}
	expectProblem(t, app, authzen("search/resource", asPetrov, toView, onX1, `"page":{"token":"`+token+`","limit":2}`), http.StatusBadRequest, "`page.limit` was 1")
	for _, limit := range []string{"0", "null", "5000"} {
		expectBody(t, app, authzen("search/resource", asPetrov, toView, onX1, `"page":{"token":"","limit":`+limit+`}`), onlyPage("document", "X-1", "X-3"))
	}
}

func TestAuthZENContextReachesSitePolicy(t *testing.T) {
	s := site.Start(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{
		"rules.yaml": {Data: []byte(enterprise + "rules:\n" + plantViewsNN)},
		"site.rego": {Data: []byte(`package site
deny contains {"rule": "off-site", "action": "view", "what": "everything"} if not in_office
in_office if net.cidr_contains("192.0.2.0/24", input.context.ip)`)},
	})})
	s.Fill([]byte(columns + threeCards))
	app := s.App()
	const office, broken = `"context":{"ip":"192.0.2.7"}`, `"context":{"ip":"nonsense"}`
	for endpoint, want := range map[string][2]string{
		"evaluation":      {permitted, denied},
		"search/subject":  {onlyPage("user", "ivanov", "orlova", "petrov", "smirnova"), onlyPage("user", "orlova")},
		"search/resource": {onlyPage("document", "X-1", "X-3"), onlyPage("document")},
		"search/action":   {onlyPage("action", "card", "view"), onlyPage("action", "card")},
	} {
		expectBody(t, app, authzen(endpoint, asPetrov, toView, onX1, office), want[0])
		expectBody(t, app, authzen(endpoint, asPetrov, toView, onX1), want[1])
		expectProblem(t, app, authzen(endpoint, asPetrov, toView, onX1, broken), http.StatusInternalServerError, "allowed nothing")
	}
	expectBody(t, app, authzen("evaluations", asPetrov, toView, onX1, office, items(`{}`, `{"context":{}}`, `{"context":{"x":1}}`)), object(items(permitted, denied, denied)))
	expectProblem(t, app, authzen("evaluations", asPetrov, toView, onX1, office, items(`{}`, object(broken))), http.StatusInternalServerError, "allowed nothing")
}

func TestAuthZENIsAuditedOrNotAnswered(t *testing.T) {
	s := serve(t, plantViewsNN, threeCards)
	app := s.App()
	before := len(records(t, s, archive.AuditFilter{}))
	for _, endpoint := range accessEndpoints {
		authzen(endpoint, asPetrov, toView, onDocument("x-1"), `"options":{"evaluations_semantic":"deny_on_first_deny"}`, items(`{}`, object(onDocument("X-2")), `{}`)).by(app)
	}
	authzen("search/action", asPetrov, onDocument("X-2")).by(app)
	want := []string{
		"decide test petrov view X-1 true [plant-nn] [] []",
		"decide test petrov view X-1 true [plant-nn] [] []",
		"decide test petrov view X-2 false [plant-nn] [clearance] []",
		"who test view X-1 true [] [] []",
		"list test petrov view true [] [] [X-1 X-3]",
		"card test petrov card X-1 true [plant-nn] [] []",
		"card test petrov card X-2 false [plant-nn] [clearance] []",
	}
	if diff := cmp.Diff(want, records(t, s, archive.AuditFilter{})[before:]); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}

	site.SkipIfShared(t, "the rest puts a file in the place of the log's folder")
	s.Stop()
	log := filepath.Join(s.Options.State, "audit")
	if os.RemoveAll(log) != nil || os.WriteFile(log, nil, 0o600) != nil {
		t.Fatal("the log could not be blocked")
	}
	blocked := site.Start(t, s.Options).Stranger()
	blocked.Token = app.Token
	for _, endpoint := range accessEndpoints {
		expectProblem(t, blocked, authzen(endpoint, asPetrov, toView, onX1, items(`{}`)), http.StatusInternalServerError, "allowed nothing")
	}
}
