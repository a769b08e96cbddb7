package api

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const noDeadDrawings = "  - {id: no-dead-drawings, who: {user: petrov}, what: {status: [draft, annulled]}, deny: view}\n"

func TestAStatusBindsReadersAtOnce(t *testing.T) {
	s := serve(t, plantViewsNN+noDeadDrawings, oneCard)
	smirnova, petrov := s.User("smirnova"), s.User("petrov")
	expect(t, petrov.Get(cardPath(drawing)), http.StatusOK, `"status":"active"`, `"can":["card","view"]`)
	expectProblem(t, petrov, patch(drawing, `{"status":"draft"}`), http.StatusForbidden)

	expect(t, post("/v1/cards", `{"designation":"X-1","products":["nn"],"status":"draft"}`).by(smirnova), http.StatusCreated, `"status":"draft"`, `"corrected":[]`)
	expect(t, patch(drawing, `{"status":"annulled","replaced_by":" абвг.468332.002сб "}`).by(smirnova), http.StatusOK)
	expect(t, patch(drawing, `{"title":"Блок"}`).by(smirnova), http.StatusOK)
	check := func() {
		t.Helper()
		expect(t, petrov.Get(cardPath(drawing)), http.StatusOK, `"status":"annulled"`, `"replaced_by":"АБВГ.468332.002 СБ"`, `"can":["card"]`)
		for query, want := range map[string][]string{
			"action=view": nil, "status=active": nil, "status=lost": nil, "status=draft": {"X-1"}, "status=draft&status=annulled": {"X-1", drawing},
		} {
			if got := list(t, petrov, query).designations(); !slices.Equal(got, want) {
				t.Errorf("%s: got %q, want %q", query, got, want)
			}
		}
		expect(t, petrov.Get("/v1/facets"), http.StatusOK, `"status":[{"id":"annulled","name":"annulled","count":1},{"id":"draft","name":"draft","count":1}]`)
	}
	check()
	s.Stop()
	s = site.Start(t, s.Options)
	smirnova, petrov = s.User("smirnova"), s.User("petrov")
	check()

	if cleared := expect(t, patch(drawing, `{"status":null,"replaced_by":null}`).by(smirnova), http.StatusOK, `"status":"active"`); strings.Contains(cleared.Body, "replaced_by") {
		t.Errorf("the replacement stayed: %s", cleared.Body)
	}
	if !allowed(t, petrov, "petrov", "view", drawing) {
		t.Error("a card that is active again stays closed")
	}

	var log bytes.Buffer
	if err := s.ShowAudit(t.Context(), &log, archive.AuditFilter{}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"status":"draft"`, `"status":"active → annulled"`, `"status":"annulled → active"`} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("the audit log lacks %s", want)
		}
	}
}

func TestAnArchivistCannotReviveACardOutFromUnderADenial(t *testing.T) {
	smirnova := serve(t, "  - {id: d, who: everyone, what: {status: annulled}, deny: copy}\n", oneCard).User("smirnova")
	expect(t, patch(drawing, `{"status":"annulled"}`).by(smirnova), http.StatusOK)
	expectProblem(t, smirnova, patch(drawing, `{"status":"active"}`), http.StatusForbidden)
}

func TestABadStatusOrReplacementChangesNothing(t *testing.T) {
	smirnova := serve(t, "", oneCard).User("smirnova")
	before := smirnova.Get("/v1/cards").Body
	for member, phrase := range map[string]string{
		`"status":"annullex"`: `no status "annullex"`, `"status":"Draft"`: "status", `"status":"аннулирован"`: "draft, active or annulled",
		`"status":1`: "status", `"status":["draft"]`: "status",
		`"replaced_by":7`: "replaced_by", `"replaced_by":"A\u0000B"`: "replaced_by", `"replaced_by":"` + strings.Repeat("A", 300) + `"`: "replaced_by",
	} {
		expectProblem(t, smirnova, patch(drawing, object(`"title":"x"`, member)), http.StatusBadRequest, phrase)
		expectProblem(t, smirnova, post("/v1/cards", object(`"designation":"X-1"`, member)), http.StatusBadRequest, phrase)
	}
	if after := smirnova.Get("/v1/cards").Body; after != before {
		t.Errorf("got %s, want %s", after, before)
	}
}

func TestADescribedDocumentHasAStatus(t *testing.T) {
	app := serve(t, plantViewsNN+noDeadDrawings, oneCard).App()
	ask := func(designation, more string) []call {
		description := `"label":"open","products":["nn"]` + more
		return []call{
			decide(fmt.Sprintf(`{"user":"petrov","action":"view","document":{"designation":%q,%s}}`, designation, description)),
			post("/access/v1/evaluation", object(asPetrov, toView, fmt.Sprintf(`"resource":{"type":"document","id":%q,"properties":{%s}}`, designation, description))),
		}
	}
	for more, allow := range map[string]bool{"": true, `,"status":"active"`: true, `,"status":"draft"`: false, `,"status":"annulled"`: false} {
		for i, c := range ask("X-1", more) {
			expect(t, c.by(app), http.StatusOK, fmt.Sprint(`":`, allow))
			expect(t, ask(drawing, more)[i].by(app), http.StatusOK, `":true`) // the catalog's card counts
		}
	}
	for _, more := range []string{`,"status":"annullex"`, `,"status":1`, `,"Status":"draft"`, `,"statuses":["draft"]`} {
		for _, c := range ask("X-1", more) {
			expectProblem(t, app, c, http.StatusBadRequest, "tatus")
		}
	}
}

func TestAConditionNamesTheStatusOnlyIfARuleDoes(t *testing.T) {
	app := serve(t, plantViewsNN+noDeadDrawings, oneCard).App()
	for c, want := range map[call]bool{filterFor("petrov", "view"): true, filterFor("petrov", "card"): false, filterFor("ivanov", "view"): false} {
		if got := site.Decode[sqlFilter](t, c.by(app)).SQL; bytes.Contains(got, []byte("status")) != want {
			t.Errorf("%v: got %s", c, got)
		}
	}
}
