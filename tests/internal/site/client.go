package site

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"dopusk/server/archive"
)

// A Client calls a site with one token, or with none.
type Client struct {
	Token string
	site  *Site
}

// App is a client with a new application token.
func (s *Site) App() Client { return s.client(archive.Caller{App: "test"}) }

// User is a client with a new token of the user.
func (s *Site) User(id string) Client { return s.client(archive.Caller{User: id}) }

// Stranger is a client with no token.
func (s *Site) Stranger() Client { return Client{site: s} }

func (s *Site) client(owner archive.Caller) Client {
	s.t.Helper()
	token, err := s.CreateToken(s.t.Context(), owner)
	if err != nil {
		s.t.Fatal(err)
	}
	return Client{token, s}
}

// An Answer is a whole response.
type Answer struct {
	Status int
	Header http.Header
	Body   string
}

// Do sends one request, and holds the exchange to the OpenAPI document. The path must be escaped.
// Headers come as a name and a value in turn.
func (c Client) Do(method, path, body string, headers ...string) Answer {
	t := c.site.t
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, c.site.URL+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	if method == http.MethodPost || body != "" {
		request.Header.Set("Content-Type", "application/json")
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host") // net/http does not send it from the header
	response, err := c.site.server.Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	answer := Answer{response.StatusCode, response.Header, string(text)}
	if err := CheckOpenAPI(request, body, answer); err != nil {
		t.Errorf("%s %.200s, answered with %d, departs from openapi.yaml: %.1000v", method, path, answer.Status, err)
	}
	return answer
}

// Get is Do for a GET.
func (c Client) Get(path string) Answer {
	c.site.t.Helper()
	return c.Do(http.MethodGet, path, "")
}

// Decode reads the JSON of an answer that must be a success.
func Decode[T any](t testing.TB, a Answer) (value T) {
	t.Helper()
	if a.Status >= 300 {
		t.Fatalf("status %d: %s", a.Status, a.Body)
	}
	if err := json.Unmarshal([]byte(a.Body), &value); err != nil {
		t.Fatalf("%v: %s", err, a.Body)
	}
	return value
}
