package api

import (
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"dopusk/tests/internal/site"
)

func patch(designation, body string) call { return call{http.MethodPatch, cardPath(designation), body} }
func remove(path string) call             { return call{http.MethodDelete, path, ""} }

func relabel(designation, label string) call {
	return call{http.MethodPut, cardPath(designation) + "/label", `{"label":"` + label + `"}`}
}

func writings(designation string) []call {
	return []call{
		patch(designation, `{"title":"x"}`), relabel(designation, "open"), remove(cardPath(designation)),
		upload(designation, "a.pdf", "x"), remove(filePath(designation, "a.pdf")),
	}
}

// expect wants the status, and each of the parts in the body.
func expect(t *testing.T, got site.Answer, status int, parts ...string) site.Answer {
	t.Helper()
	if got.Status != status {
		t.Fatalf("got %d %s, want %d", got.Status, got.Body, status)
	}
	for _, part := range parts {
		if !strings.Contains(got.Body, part) {
			t.Errorf("%s lacks %s", got.Body, part)
		}
	}
	return got
}

func TestRegisteredCardReachesItsReadersAtOnce(t *testing.T) {
	s := serve(t, plantViewsNN, "")
	smirnova, petrov := s.User("smirnova"), s.User("petrov")
	expect(t, petrov.Get("/v1/cards?q=питан"), http.StatusOK, `"total":0`)
	created := expect(t, post("/v1/cards", `{"designation":"абвг.468332.001Cб","title":" Блок питания ","products":["nn"],"fields":{"Листов":"2"}}`).by(smirnova),
		http.StatusCreated, `"designation":"`+drawing+`"`, `"as_typed":"абвг.468332.001Cб"`, `"title":"Блок питания"`, `"type":"СБ"`, `"label":"open"`)
	expect(t, petrov.Get(created.Header.Get("Location")), http.StatusOK, `"fields":{"Листов":"2"}`)
	expect(t, petrov.Get("/v1/cards?q=питан"), http.StatusOK, `"total":1`)
	expect(t, petrov.Get("/v1/facets"), http.StatusOK, `"type":[{"id":"СБ","name":"Сборочный чертёж","count":1}]`)

	s.Stop()
	if !allowed(t, site.Start(t, s.Options).App(), "petrov", "view", drawing) {
		t.Error("the card did not outlive a restart")
	}
}

func TestArchivistRegistersAboveTheirClearanceAndLosesSightOfTheCard(t *testing.T) {
	smirnova := serve(t, "", "").User("smirnova")
	expect(t, post("/v1/cards", `{"designation":"X-1","title":"Тайна","label":"secret"}`).by(smirnova), http.StatusCreated)
	expect(t, smirnova.Get(cardPath("X-1")), http.StatusNotFound)
	again := expectProblem(t, smirnova, post("/v1/cards", `{"designation":"x-1"}`), http.StatusConflict, "X-1 is registered already")
	if strings.Contains(again.Body, "secret") || strings.Contains(again.Body, "Тайна") {
		t.Errorf("the conflict tells of the card: %s", again.Body)
	}
}

func TestWhoMayWrite(t *testing.T) {
	const uncopied, hidden = "X-1", "X-2"
	s := serve(t, plantViewsNN+"  - {id: no-copy, who: everyone, what: {document: X-1}, deny: copy}\n", oneCard+"X-1,nn,open\nX-2,nn,secret\n")
	petrov, smirnova, orlova := s.User("petrov"), s.User("smirnova"), s.User("orlova")
	before := orlova.Get("/v1/cards")

	register := post("/v1/cards", `{"designation":"X-2","products":["zaria"]}`)
	for _, c := range append(writings(drawing), register) {
		expectProblem(t, petrov, c, http.StatusForbidden, "petrov may not")
		expectProblem(t, s.App(), c, http.StatusForbidden, "an application cannot write")
		c.path += "?user=smirnova"
		expectProblem(t, orlova, c, http.StatusForbidden, "in the name of another user")
	}
	for _, c := range append(writings(uncopied), relabel(drawing, "secret"), remove(cardPath(drawing))) {
		expectProblem(t, smirnova, c, http.StatusForbidden, "smirnova may not")
	}
	missing := writings("X-3")
	for i, c := range writings(hidden) {
		expectSame(t, c, expect(t, c.by(smirnova), http.StatusNotFound), missing[i].by(smirnova))
	}
	expectSame(t, get("/v1/cards"), before, orlova.Get("/v1/cards"))

	expect(t, relabel(drawing, "secret").by(orlova), http.StatusOK, `"label":"secret"`)
	expect(t, petrov.Get(cardPath(drawing)), http.StatusNotFound)
	expect(t, remove(cardPath(drawing)).by(orlova), http.StatusNoContent)
	expect(t, orlova.Get("/v1/cards"), http.StatusOK, `"total":2`)
}

func TestEditChangesOnlyWhatItNames(t *testing.T) {
	s := serve(t, "", drawing+",nn|zarya,open\n")
	smirnova := s.User("smirnova")
	for _, step := range [][]string{
		{`{"title":"Блок","fields":{"Листов":"2","Формат":"А1"}}`, `"title":"Блок"`, `"products":["nn"]`},
		{`{"fields":{"листов":"3","Формат":null},"label":"open"}`, `"title":"Блок"`, `"fields":{"Листов":"3"}`},
		{`{"type":"PЭ"}`, `"type":"РЭ"`, `"class":"operational"`, `"corrected":["type"]`},
		{`{"type":null,"fields":null}`, `"type":"СБ"`, `"corrected":[]`, `"fields":{}`},
		{`{"products":["stand"]}`, `"products":["stand"]`},
	} {
		expect(t, patch(drawing, step[0]).by(smirnova), http.StatusOK, step[1:]...)
	}
	expect(t, s.User("orlova").Get(cardPath(drawing)), http.StatusOK, `"products":["stand","zarya"]`)
}

func TestBadDraftChangesNothing(t *testing.T) {
	s := serve(t, "", oneCard)
	smirnova := s.User("smirnova")
	before := smirnova.Get("/v1/cards")
	for body, phrase := range map[string]string{
		`{"title":"x","label":"secret"}`:     "never changes the label",
		`{"label":null}`:                     "never changes the label",
		`{"designation":"X-1"}`:              "identity",
		`{"title":"x","type":"ЯЯ"}`:          `no type "ЯЯ"`,
		`{"products":["stend"]}`:             `did you mean "stand"`,
		`{"title":"a\u0000"}`:                "`title` holds a control character",
		`{"title":1}`:                        "`/title` must be a string",
		`{"fields":{"Гриф":"secret"}}`:       "cannot be the name of a field",
		`{"fields":{"Листов":2}}`:            "`/fields/Листов` must be a string",
		`{"title":"x","can":["everything"]}`: "unknown member `/can`",
	} {
		expectProblem(t, smirnova, patch(drawing, body), http.StatusBadRequest, phrase)
	}
	for _, id := range []string{"zarya", "zaria"} { // the first is hidden, and no hint may name it
		expect(t, patch(drawing, `{"products":["`+id+`"]}`).by(smirnova), http.StatusBadRequest, `"the rules have no product \"`+id+`\""`)
	}
	expectProblem(t, smirnova, post("/v1/cards", `{"title":"x"}`), http.StatusBadRequest, "the designation is missing")
	expectProblem(t, smirnova, post("/v1/cards", `{"designation":"X","label":"top"}`), http.StatusBadRequest, `no label "top"`)
	expectProblem(t, s.User("orlova"), relabel(drawing, ""), http.StatusBadRequest, `no label ""`)
	expectSame(t, get("/v1/cards"), before, smirnova.Get("/v1/cards"))
}

func TestOfEditsFromOneETagOnlyOneIsMade(t *testing.T) {
	orlova := serve(t, "", oneCard).User("orlova")
	etag := orlova.Get(cardPath(drawing)).Header.Get("ETag")
	var made atomic.Int32
	var all sync.WaitGroup
	for n := range 8 {
		all.Go(func() {
			if orlova.Do(http.MethodPatch, cardPath(drawing), `{"title":"`+numbered(n)+`"}`, "If-Match", `"other", `+etag).Status == http.StatusOK {
				made.Add(1)
			}
		})
	}
	if all.Wait(); made.Load() != 1 {
		t.Errorf("%d edits were made", made.Load())
	}
	for _, c := range writings(drawing) {
		expect(t, orlova.Do(c.method, c.path, c.body, "If-Match", etag), http.StatusPreconditionFailed)
	}
	expect(t, orlova.Do(http.MethodDelete, cardPath(drawing), "", "If-Match", "*"), http.StatusNoContent)
}

func TestSearchAndFacetsKnowNothingOfHiddenCards(t *testing.T) {
	const header, visible = "designation,title,products,label\n", "X-1,Блок питания,nn|zarya,open\nX-3,Блок связи,nn,open\n"
	bare, full := serve(t, plantViewsNN, ""), serve(t, plantViewsNN, "")
	bare.Fill([]byte(header + visible))
	full.Fill([]byte(header + visible + "X-2,Блок наведения,nn,secret\nX-4 ТУ,Блок питания,stand,open\n"))
	expect(t, full.User("petrov").Get("/v1/facets?q=блок"), http.StatusOK, `"product":[{"id":"nn","name":"nn","count":2}]`)
	for _, q := range []string{"", "блок", "навед", "x-", "2", "пит бл"} {
		for _, route := range []string{"/v1/cards", "/v1/facets"} {
			c := get(route + "?limit=1&q=" + url.QueryEscape(q))
			expectSame(t, c, c.by(bare.User("petrov")), c.by(full.User("petrov")))
		}
	}
}

func TestTextFindsAFieldAndRefusesALongSearch(t *testing.T) {
	s := serve(t, plantViewsNN, "")
	s.Fill([]byte("designation,products,label,Инв. №\nX-1,nn,open,10406\nX-2,nn,secret,10407\n"))
	petrov := s.User("petrov")
	expect(t, petrov.Get("/v1/cards?text=1040"), http.StatusOK, `"total":1`)
	expect(t, petrov.Get("/v1/cards?q=1040"), http.StatusOK, `"total":0`)
	expect(t, petrov.Get("/v1/cards?text=%FF%00"), http.StatusOK, `"total":0`)
	expect(t, petrov.Get("/v1/facets?text="+strings.Repeat("1", 251)), http.StatusBadRequest, "`text` is longer than 250")
}
