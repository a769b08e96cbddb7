package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"

	"dopusk/server"
	"dopusk/server/archive"
)

// A decider is one way of asking the product.
type decider func(archive.Question) (allow bool, err error)

func inProcess(ctx context.Context, a *archive.Archive) decider {
	return func(q archive.Question) (bool, error) {
		allow, _, err := a.Decide(ctx, app, q)
		return allow, err
	}
}

// overHTTP serves the archive on loopback for as long as use runs.
func overHTTP(ctx context.Context, a *archive.Archive, use func(decider) error) error {
	token, err := a.CreateToken(ctx, app)
	if err != nil {
		return err
	}
	s := httptest.NewServer(server.Handler(a, server.Options{Log: slog.New(slog.NewTextHandler(io.Discard, nil))}))
	defer s.Close()
	return use(func(q archive.Question) (bool, error) { return post(ctx, s, token, q) })
}

func post(ctx context.Context, s *httptest.Server, token string, q archive.Question) (allow bool, err error) {
	body, err := json.Marshal(map[string]string{"user": q.User, "action": string(q.Action), "document": q.Document.Designation})
	if err != nil {
		return false, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.URL+"/v1/decide", bytes.NewReader(body))
	if err != nil {
		return false, err
	}
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := s.Client().Do(request)
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err != nil {
		return false, err
	}
	if response.StatusCode != http.StatusOK {
		return false, fmt.Errorf("%s: %s", response.Status, body)
	}
	var answer struct{ Allow bool }
	err = json.Unmarshal(body, &answer)
	return answer.Allow, err
}
