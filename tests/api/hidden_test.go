package api

import (
	"net/http"
	"reflect"
	"slices"
	"testing"

	"dopusk/tests/internal/site"
)

func expectSame(t *testing.T, c call, a, b site.Answer) {
	t.Helper()
	for _, name := range []string{"Date", "X-Request-ID"} {
		a.Header.Del(name)
		b.Header.Del(name)
	}
	if !reflect.DeepEqual(a, b) {
		t.Errorf("%v gives two answers:\n%v\n%v", c, a, b)
	}
}

func TestHiddenCardsChangeNoByteOfAnAnswer(t *testing.T) {
	const rules = plantViewsNN + "  - {id: no-schematics, who: everyone, what: {type: Э3}, deny: card}\n"
	var visible, hidden string
	designations := []string{"X-1"}
	for n := range 6 {
		if n%5 != 0 { // so that hidden cards come first, last and between
			visible += numbered(n) + " СБ,nn|zarya,open\n"
		}
		hidden += numbered(n) + ",nn,secret\n" + numbered(n) + " Э3,nn,open\n" + numbered(n) + " ТУ,stand,open\n"
		designations = append(designations, numbered(n), numbered(n)+" СБ", numbered(n)+" Э3", numbered(n)+" ТУ")
	}
	bare, full := serve(t, rules, visible), serve(t, rules, hidden+visible)
	if a, b := list(t, full.App(), "user=petrov").Total, list(t, full.App(), "user=orlova").Total; a != 4 || b != 22 {
		t.Fatalf("the user sees %d of %d cards, want 4 of 22", a, b)
	}

	var calls []call
	for _, designation := range designations {
		var questions []string
		for _, action := range []string{"card", "view", "copy", "register", "edit", "relabel", "delete"} {
			questions = append(questions, question("petrov", action, designation))
		}
		calls = append(calls, get(cardPath(designation)+"?user=petrov"), decide(questions[0]), batch(questions...))
	}
	for _, clients := range [][2]site.Client{{bare.User("petrov"), full.User("petrov")}, {bare.App(), full.App()}} {
		for _, c := range calls {
			expectSame(t, c, c.by(clients[0]), c.by(clients[1]))
		}
		for _, query := range []string{
			"", "limit=1", "limit=3", "limit=4", "action=view", "action=copy", "action=register",
			"product=nn", "product=stand", "product=zarya", "label=secret", "type=spec", "class=design&limit=2",
		} {
			for cursor := new(""); cursor != nil; {
				c := get("/v1/cards?user=petrov&" + query + "&cursor=" + *cursor)
				answer := c.by(clients[0])
				expectSame(t, c, answer, c.by(clients[1]))
				cursor = site.Decode[page](t, answer).NextCursor
			}
		}
	}
}

func TestArchivistLearnsNothingOfHiddenCardsByAskingToRegister(t *testing.T) {
	bare, full := serve(t, "", oneCard).User("smirnova"), serve(t, "", oneCard+numbered(1)+",nn,secret\n").User("smirnova")
	for _, c := range []call{decide(question("smirnova", "register", numbered(1))), get("/v1/cards?action=register")} {
		expectSame(t, c, c.by(bare), c.by(full))
	}
	if !allowed(t, full, "smirnova", "register", numbered(1)) {
		t.Error("the archivist may not register")
	}
}

func TestUnknownUserAndMissingCardAnswerAsAHiddenCardDoes(t *testing.T) {
	app := serve(t, plantViewsNN, drawing+",nn,secret\n").App()
	expectProblem(t, app, get(cardPath(drawing)+"?user=petrov"), http.StatusNotFound, "no such card")
	known := readings("petrov", "")
	for i, c := range readings("nobody", "") {
		expectSame(t, c, c.by(app), known[i].by(app))
	}
	missing := decide(question("petrov", "view", "X-1"))
	expectSame(t, missing, missing.by(app), decide(question("petrov", "view", drawing)).by(app))
	missing = get("/v1/cards/X-1?user=petrov")
	expectSame(t, missing, missing.by(app), app.Get(cardPath(drawing)+"?user=petrov"))
}

func TestHiddenProductIsAsGoodAsAnUndefinedOne(t *testing.T) {
	s := serve(t, plantViewsNN, drawing+",nn|zarya,open\n")
	petrov := s.User("petrov")
	if got := site.Decode[card](t, petrov.Get(cardPath(drawing))).Products; !slices.Equal(got, []string{"nn"}) {
		t.Errorf("got the products %q, want nn alone", got)
	}
	for _, c := range []call{get(cardPath(drawing)), get("/v1/cards")} { // the ETag must not betray it either
		expectSame(t, c, c.by(petrov), c.by(serve(t, plantViewsNN, oneCard).User("petrov")))
	}
	c := get("/v1/cards?product=zarya")
	expectSame(t, c, c.by(petrov), petrov.Get("/v1/cards?product=undefined"))
	if his, all := list(t, petrov, "product=zarya").Total, list(t, s.User("orlova"), "product=zarya").Total; his != 0 || all != 1 {
		t.Errorf("the filter gives the user %d cards and the admin %d, want 0 and 1", his, all)
	}
}
