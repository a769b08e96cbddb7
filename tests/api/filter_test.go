package api

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func filterFor(user, action string) call {
	return post("/v1/filter", fmt.Sprintf(`{"user":%q,"action":%q}`, user, action))
}

type sqlFilter struct {
	Scope, SQL json.RawMessage
	Revision   string
}

func TestFilterGivesTheScopeAndItsCondition(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	app := s.App()
	got := site.Decode[sqlFilter](t, filterFor("Petrov", "view").by(app))
	const scope = `{"grants":[{"rule":"plant-nn","what":{"product":["nn"]}}],"denials":[{"rule":"clearance","what":{"label":["secret"]}}],"hidden_products":["zarya"]}`
	if string(got.Scope) != scope || got.Revision != list(t, app, "user=petrov").Revision {
		t.Errorf("got the scope %s of revision %q", got.Scope, got.Revision)
	}
	const none, all = `{"where":"FALSE","args":[]}`, `{"where":"TRUE","args":[]}`
	const nn = `{"where":"((products && $1::text[]) AND NOT (label = ANY($2::text[])))","args":[["nn"],["secret"]]}`
	for c, want := range map[call]string{
		filterFor("petrov", "view"):             nn,
		post("/v1/filter", `{"user":"petrov"}`): nn,
		filterFor("petrov", "copy"):             none,
		filterFor("petrov", "register"):         none,
		filterFor("nobody", "card"):             none,
		filterFor("orlova", "delete"):           all,
		filterFor("smirnova", "register"):       `{"where":"(NOT (label = ANY($1::text[])))","args":[["secret"]]}`,
	} {
		if got := site.Decode[sqlFilter](t, c.by(app)).SQL; string(got) != want {
			t.Errorf("%v: got %s, want %s", c, got, want)
		}
	}
}

func TestFilterIsFalseWithNoGrantOrUnderADenialOfEverything(t *testing.T) {
	const denial = "  - {id: no-petrov, who: {user: petrov}, what: everything, deny: card}\n"
	for _, rules := range []string{"", denial, plantViewsNN + denial} {
		if got := site.Decode[sqlFilter](t, filterFor("petrov", "card").by(serve(t, rules, oneCard).App())).SQL; string(got) != `{"where":"FALSE","args":[]}` {
			t.Errorf("%q: got %s", rules, got)
		}
	}
}

func TestFilterMergesRowsThatDifferInOneCell(t *testing.T) {
	var rules strings.Builder
	for n := range 300 {
		fmt.Fprintf(&rules, "  - {id: r%d, who: everyone, what: {document: %s, product: nn}, allow: view}\n", n, numbered(n))
	}
	got := site.Decode[struct {
		SQL struct {
			Where string
			Args  [][]string
		}
	}](t, filterFor("petrov", "view").by(serve(t, rules.String(), oneCard).App())).SQL
	if got.Where != "((designation = ANY($1::text[]) AND products && $2::text[]) AND NOT (label = ANY($3::text[])))" || len(got.Args[0]) != 300 {
		t.Errorf("got %.300v", got)
	}
}

func TestFilterIsForAdminsAndApplicationsAndIsAudited(t *testing.T) {
	s := serve(t, plantViewsNN, oneCard)
	app := s.App()
	site.Decode[sqlFilter](t, filterFor("petrov", "view").by(app))
	site.Decode[sqlFilter](t, filterFor("petrov", "copy").by(s.User("orlova")))
	expectProblem(t, s.User("smirnova"), post("/v1/filter", "{}"), http.StatusForbidden, "only an admin or an application")
	want := []string{"filter test petrov view true [] [] []", "filter orlova petrov copy true [] [] []", "filter smirnova smirnova false [] [] []"}
	if got := records(t, s, archive.AuditFilter{Event: "filter"}); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	expectProblem(t, s.Stranger(), filterFor("petrov", "view"), http.StatusUnauthorized)
	expectProblem(t, s.User("petrov"), filterFor("petrov", "view"), http.StatusForbidden)
	expectProblem(t, s.User("orlova"), post("/v1/filter", `{"user":"petrov","context":{}}`), http.StatusForbidden, "`context`")
	expectProblem(t, app, filterFor("petrov", "print"), http.StatusBadRequest, "`action`")
	expectProblem(t, app, post("/v1/filter", "{}"), http.StatusBadRequest, "`user` is missing")
	expectProblem(t, app, post("/v1/filter", `{"user":"petrov","table":"x"}`), http.StatusBadRequest, "unknown member")
}
