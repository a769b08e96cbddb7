package agreement

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

type entity struct {
	Type       string       `json:"type,omitempty"`
	ID         string       `json:"id,omitempty"`
	Name       string       `json:"name,omitempty"`
	Properties *description `json:"properties,omitempty"`
}

type accessRequest struct {
	Subject     entity            `json:"subject,omitzero"`
	Action      entity            `json:"action,omitzero"`
	Resource    entity            `json:"resource,omitzero"`
	Evaluations []accessRequest   `json:"evaluations,omitempty"`
	Options     map[string]string `json:"options,omitempty"`
	Page        struct {
		Token string `json:"token,omitempty"`
		Limit int    `json:"limit,omitempty"`
	} `json:"page,omitzero"`
}

type evaluation struct{ Decision bool }

func accessOf(user, action, designation string) accessRequest {
	return accessRequest{Subject: entity{Type: "user", ID: user}, Action: entity{Name: action}, Resource: entity{Type: "document", ID: designation}}
}

func (r accessRequest) describing(c reference.Card) accessRequest {
	r.Resource.Properties = &description{c.Designation, c.Label, c.Products, c.Corrected.Type, c.Corrected.Section, c.Corrected.Class, c.Status}
	return r
}

func (r accessRequest) send(t *testing.T, client site.Client, endpoint string) site.Answer {
	t.Helper()
	text, err := json.Marshal(r)
	must(t, err)
	return client.Do(http.MethodPost, "/access/v1/"+endpoint, string(text))
}

func askAuthZEN(t *testing.T, w *world) {
	for _, r := range []route{
		{"evaluation", evaluate}, {"evaluations", evaluateInBatches}, {"semantics", evaluateUntilDecided},
		{"subjects", searchSubjects}, {"resources", searchResources}, {"actions", searchActions},
	} {
		t.Run(r.name, func(t *testing.T) { r.check(t, w) })
	}
}

func evaluate(t *testing.T, w *world) {
	dice := w.dice()
	for _, q := range w.sample(t, w.questions(w.reference, w.Cards), 12) {
		client, _ := w.either(dice, q.user)
		q.expect(t, site.Decode[evaluation](t, accessOf(q.user, q.action, q.card.Designation).send(t, client, "evaluation")).Decision)
	}
	for _, q := range w.sample(t, w.questions(reference.NewEvaluator(w.Enterprise), w.unregistered), 12) {
		r := accessOf(q.user, q.action, q.card.Designation).describing(q.card)
		q.expect(t, site.Decode[evaluation](t, r.send(t, w.app, "evaluation")).Decision)
	}
}

func evaluateInBatches(t *testing.T, w *world) {
	for questions := range slices.Chunk(w.questions(w.reference, w.Cards), 1000) {
		w.expectEvaluations(t, "execute_all", questions, questions)
	}
}

func evaluateUntilDecided(t *testing.T, w *world) {
	for questions := range slices.Chunk(w.sample(t, w.questions(w.reference, w.Cards), 12), 4) {
		for semantic, deciding := range map[string]bool{"deny_on_first_deny": false, "permit_on_first_permit": true} {
			answered := questions
			if i := slices.IndexFunc(questions, func(q question) bool { return q.allow == deciding }); i >= 0 {
				answered = questions[:i+1]
			}
			w.expectEvaluations(t, semantic, questions, answered)
		}
	}
}

// expectEvaluations makes the first question the defaults, and gives of each only what differs.
func (w *world) expectEvaluations(t *testing.T, semantic string, questions, answered []question) {
	t.Helper()
	batch := accessOf(questions[0].user, questions[0].action, questions[0].card.Designation)
	batch.Options = map[string]string{"evaluations_semantic": semantic}
	for _, q := range questions {
		item := accessOf(q.user, q.action, q.card.Designation)
		for _, e := range []*entity{&item.Subject, &item.Action, &item.Resource} {
			if *e == batch.Subject || *e == batch.Action || *e == batch.Resource {
				*e = entity{}
			}
		}
		batch.Evaluations = append(batch.Evaluations, item)
	}
	results := site.Decode[struct{ Evaluations []evaluation }](t, batch.send(t, w.app, "evaluations")).Evaluations
	if len(results) != len(answered) {
		t.Fatalf("%s: got %d results, want %d", semantic, len(results), len(answered))
	}
	for i, q := range answered {
		q.expect(t, results[i].Decision)
	}
}

func searchSubjects(t *testing.T, w *world) {
	dice, withUnregistered := w.dice(), reference.NewEvaluator(w.Enterprise)
	holders := func(ev *reference.Evaluator, action string, card reference.Card) (all []entity) {
		for _, login := range w.logins() {
			if ev.Allowed(login, action, card.Designation, w.date) {
				all = append(all, entity{Type: "user", ID: strings.ToLower(login)})
			}
		}
		slices.SortFunc(all, func(a, b entity) int { return strings.Compare(a.ID, b.ID) })
		return all
	}
	for i, card := range w.Cards {
		for _, action := range []string{reference.Ladder[i%len(reference.Ladder)], reference.Actions[i%len(reference.Actions)]} {
			client, r, limit := []site.Client{w.app, w.admin()}[dice.IntN(2)], accessOf("", action, card.Designation), []int{2, 7, 999}[dice.IntN(3)]
			r.walk(t, client, "subject", limit, holders(w.reference, action, card))
			if i >= len(w.registered) {
				r.describing(card).walk(t, w.app, "subject", limit, holders(withUnregistered, action, card))
			}
		}
	}
}

func searchResources(t *testing.T, w *world) {
	dice := w.dice()
	for _, login := range w.logins() {
		for _, action := range reference.Actions {
			var all []entity
			for _, designation := range w.reference.Listing(login, action, reference.Filter{}, w.date) {
				all = append(all, entity{Type: "document", ID: designation})
			}
			client, _ := w.either(dice, login)
			accessOf(login, action, "").walk(t, client, "resource", []int{7, 23, 999}[dice.IntN(3)], all)
		}
	}
}

func searchActions(t *testing.T, w *world) {
	dice, withUnregistered := w.dice(), reference.NewEvaluator(w.Enterprise)
	can := func(ev *reference.Evaluator, q question) (all []entity) {
		for _, action := range reference.Actions {
			if ev.Allowed(q.user, reference.ActionCard, q.card.Designation, w.date) && ev.Allowed(q.user, action, q.card.Designation, w.date) {
				all = append(all, entity{Name: action})
			}
		}
		return all
	}
	for _, q := range w.sample(t, w.questions(w.reference, w.Cards), 12) {
		client, _ := w.either(dice, q.user)
		accessOf(q.user, "", q.card.Designation).walk(t, client, "action", []int{1, 3, 999}[dice.IntN(3)], can(w.reference, q))
	}
	for _, q := range w.sample(t, w.questions(withUnregistered, w.unregistered), 4) {
		accessOf(q.user, "", q.card.Designation).describing(q.card).walk(t, w.app, "action", 999, can(withUnregistered, q))
	}
}

// walk gives the limit with the first page only.
func (r accessRequest) walk(t *testing.T, client site.Client, sought string, limit int, all []entity) {
	t.Helper()
	type results struct {
		Results []entity
		Page    struct {
			NextToken    string `json:"next_token"`
			Count, Total int
		}
	}
	r.Page.Limit = limit
	for rest := all; ; {
		want := rest[:min(limit, len(rest))]
		rest = rest[len(want):]
		got := site.Decode[results](t, r.send(t, client, "search/"+sought))
		if got.Results == nil || !slices.Equal(got.Results, want) || got.Page.Count != len(want) || got.Page.Total != len(all) || (got.Page.NextToken != "") != (len(rest) > 0) {
			t.Fatalf("%s search %+v:\ngot  %+v\nwant %+v of %d, more: %t", sought, r, got, want, len(all), len(rest) > 0)
		}
		if got.Page.NextToken == "" {
			return
		}
		r.Page.Token, r.Page.Limit = got.Page.NextToken, 0
	}
}
