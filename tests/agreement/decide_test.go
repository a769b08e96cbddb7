package agreement

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"

	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

type request[D string | description] struct {
	User     string `json:"user,omitempty"`
	Action   string `json:"action"`
	Document D      `json:"document"`
}

type description struct {
	Designation string   `json:"designation"`
	Label       string   `json:"label"`
	Products    []string `json:"products,omitempty"`
	Type        string   `json:"type,omitempty"`
	Section     string   `json:"section,omitempty"`
	Class       string   `json:"class,omitempty"`
	Status      string   `json:"status,omitempty"`
}

type decision struct {
	Allow bool `json:"allow"`
}

func decideAsApplication(t *testing.T, w *world) {
	for _, q := range w.sample(t, w.questions(w.reference, w.Cards), 12) {
		q.expect(t, decide(t, w.app, request[string]{q.user, q.action, q.card.Designation}))
	}
}

func decideAsUser(t *testing.T, w *world) {
	all := slices.DeleteFunc(w.questions(w.reference, w.Cards), func(q question) bool { return w.clients[q.user].Token == "" })
	for _, q := range w.sample(t, all, 12) {
		q.expect(t, decide(t, w.clients[q.user], request[string]{"", q.action, q.card.Designation}))
	}
}

func decideDescribed(t *testing.T, w *world) {
	for _, q := range w.sample(t, w.questions(reference.NewEvaluator(w.Enterprise), w.unregistered), 12) {
		c := q.card
		described := description{c.Designation, c.Label, c.Products, c.Corrected.Type, c.Corrected.Section, c.Corrected.Class, c.Status}
		q.expect(t, decide(t, w.app, request[description]{q.user, q.action, described}))
	}
	// The catalog's card counts, whatever the application says of it.
	for _, q := range w.sample(t, w.questions(w.reference, w.registered), 6) {
		described := description{Designation: q.card.Designation, Label: w.Labels[0]}
		if q.allow {
			described.Label = w.Labels[len(w.Labels)-1]
		}
		q.expect(t, decide(t, w.app, request[description]{q.user, q.action, described}))
		described.Designation = " " + described.Designation // which the index alone does not find
		q.expect(t, decide(t, w.app, request[description]{q.user, q.action, described}))
	}
}

func decideInBatches(t *testing.T, w *world) {
	type batch struct {
		Requests []request[string] `json:"requests"`
	}
	type decisions struct {
		Results []decision `json:"results"`
	}
	for questions := range slices.Chunk(w.questions(w.reference, w.Cards), 1000) {
		var b batch
		for _, q := range questions {
			b.Requests = append(b.Requests, request[string]{q.user, q.action, q.card.Designation})
		}
		results := site.Decode[decisions](t, post(t, w.app, "/v1/decide/batch", b)).Results
		if len(results) != len(questions) {
			t.Fatalf("got %d results for %d requests", len(results), len(questions))
		}
		for i, q := range questions {
			q.expect(t, results[i].Allow)
		}
	}
}

func decide[D string | description](t *testing.T, client site.Client, r request[D]) bool {
	t.Helper()
	return site.Decode[decision](t, post(t, client, "/v1/decide", r)).Allow
}

func post[T any](t *testing.T, client site.Client, path string, body T) site.Answer {
	t.Helper()
	text, err := json.Marshal(body)
	must(t, err)
	return client.Do(http.MethodPost, path, string(text))
}
