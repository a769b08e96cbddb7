// Package api tests the HTTP interface from outside, against a real server on loopback.
package api

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const enterprise = `
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: orlova, position: engineer, groups: [plant], role: admin}
  - {id: smirnova, position: engineer, groups: [plant], role: archivist}
  - {id: petrov, position: engineer, groups: [plant]}
  - {id: ivanov, position: engineer, groups: [plant]}
products:
  - {id: nn}
  - {id: stand}
  - {id: zarya, label: secret}
`

const (
	plantViewsNN = "  - {id: plant-nn, who: {group: plant}, what: {product: nn}, allow: view}\n"

	columns = "designation,products,label\n"
	drawing = "АБВГ.468332.001 СБ"
	oneCard = drawing + ",nn,open\n"
)

// serve starts the enterprise with the items of a `rules` list and the rows of a card table.
func serve(t *testing.T, rules, rows string) *site.Site {
	t.Helper()
	files := fstest.MapFS{"enterprise.yaml": {Data: []byte(enterprise)}}
	if rules != "" {
		files["access.yaml"] = &fstest.MapFile{Data: []byte("rules:\n" + rules)}
	}
	s := site.Start(t, archive.Options{Rules: site.Folder(t, files)})
	s.Fill([]byte(columns + rows))
	return s
}

// numbered gives designations that sort as their numbers do.
func numbered(n int) string { return fmt.Sprintf("АБВГ.%06d.001", 400000+n) }

func cardPath(designation string) string { return "/v1/cards/" + url.PathEscape(designation) }

// A call is a request that any client may send.
type call struct{ method, path, body string }

func get(path string) call        { return call{http.MethodGet, path, ""} }
func post(path, body string) call { return call{http.MethodPost, path, body} }
func decide(body string) call     { return post("/v1/decide", body) }

func batch(requests ...string) call {
	return post("/v1/decide/batch", `{"requests":[`+strings.Join(requests, ",")+`]}`)
}

func question(user, action, designation string) string {
	return fmt.Sprintf(`{"user":%q,"action":%q,"document":%q}`, user, action, designation)
}

func (c call) by(client site.Client) site.Answer { return client.Do(c.method, c.path, c.body) }

func (c call) String() string { return fmt.Sprintf("%s %s %.120s", c.method, c.path, c.body) }

type decision struct {
	Allow    bool   `json:"allow"`
	Revision string `json:"revision"`
}

type decisions struct {
	Results  []decision `json:"results"`
	Revision string     `json:"revision"`
}

type card struct {
	Designation string   `json:"designation"`
	Products    []string `json:"products"`
	Can         []string `json:"can"`
}

type page struct {
	Cards      []card  `json:"cards"`
	Total      int     `json:"total"`
	NextCursor *string `json:"next_cursor"`
	Revision   string  `json:"revision"`
}

func (p page) designations() []string {
	var all []string
	for _, c := range p.Cards {
		all = append(all, c.Designation)
	}
	return all
}

func allowed(t *testing.T, client site.Client, user, action, designation string) bool {
	t.Helper()
	return site.Decode[decision](t, decide(question(user, action, designation)).by(client)).Allow
}

func list(t *testing.T, client site.Client, query string) page {
	t.Helper()
	return site.Decode[page](t, client.Get("/v1/cards?"+query))
}

// expectProblem wants a problem document of RFC 9457 whose detail holds each of the phrases.
func expectProblem(t *testing.T, client site.Client, c call, status int, phrases ...string) site.Answer {
	t.Helper()
	answer := c.by(client)
	var problem struct {
		Type, Title, Detail string
		Status              int
	}
	err := json.Unmarshal([]byte(answer.Body), &problem)
	if kind := answer.Header.Get("Content-Type"); err != nil || kind != "application/problem+json" || answer.Status != status ||
		problem.Status != status || problem.Type != "about:blank" || problem.Title != http.StatusText(status) {
		t.Errorf("%v: got %d %s %s, want a problem with status %d", c, answer.Status, kind, answer.Body, status)
		return answer
	}
	for _, phrase := range phrases {
		if !strings.Contains(problem.Detail, phrase) {
			t.Errorf("%v: the detail %q lacks %q", c, problem.Detail, phrase)
		}
	}
	return answer
}
