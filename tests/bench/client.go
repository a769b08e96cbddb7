package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"dopusk/tests/bench/peers"
)

// firstSearch is any text whose search needs the index.
const firstSearch = "блок"

// call is a POST if it has a body.
func (s *server) call(ctx context.Context, path string, body []byte) ([]byte, error) {
	if body != nil {
		return s.send(ctx, http.MethodPost, path, body)
	}
	return s.send(ctx, http.MethodGet, path, nil)
}

// send takes any status but 200 and 201 for an error.
func (s *server) send(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if path != "/readyz" {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	response, err := s.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK && response.StatusCode != http.StatusCreated {
		err = fmt.Errorf("%s: %s: %s", path, response.Status, answer)
	}
	return answer, err
}

func (s *server) list(ctx context.Context, user string) error {
	return errorOf(s.call(ctx, "/v1/cards?"+url.Values{"user": {user}}.Encode(), nil))
}

// search waits for the index.
func (s *server) search(ctx context.Context) error {
	return errorOf(s.call(ctx, "/v1/cards?"+url.Values{"user": {s.searcher}, "q": {firstSearch}}.Encode(), nil))
}

func decideBody(q peers.Question) []byte {
	body, _ := json.Marshal(map[string]string{"user": q.User, "action": q.Action, "document": q.Card.Designation}) // strings cannot fail
	return body
}

type decision struct {
	Allow    bool
	Revision string
}

func (s *server) decide(ctx context.Context, body []byte) (d decision, err error) {
	answer, err := s.call(ctx, "/v1/decide", body)
	if err == nil {
		err = json.Unmarshal(answer, &d)
	}
	return d, err
}

func (s *server) decider(ctx context.Context) peers.Decider {
	return peers.Decider{Name: s.name + " over HTTP", Decide: func(q peers.Question) (bool, error) {
		d, err := s.decide(ctx, decideBody(q))
		return d.Allow, err
	}}
}

// bodies are the next n questions, ready to send.
func (d *deck) bodies(n int) ([][]byte, error) {
	questions, err := d.questions(n)
	bodies := make([][]byte, len(questions))
	for i, q := range questions {
		bodies[i] = decideBody(q)
	}
	return bodies, err
}
