package limits

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

const (
	asJSON, asForm = "application/json", "application/x-www-form-urlencoded"
	question       = `{"user":"bob","action":"view","document":"X"}`
)

type request struct {
	line, kind, body string
	length           int64 // if it claims more than it sends
	byApplication    bool
}

func decideIn(context string) request {
	return request{line: "POST /v1/decide", body: `{"context":` + context + "," + question[1:], byApplication: true}
}

func list(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }

func cardWithFields(n int) string {
	fields := make([]string, n)
	for i := range fields {
		fields[i] = fmt.Sprintf(`"%d":"x"`, i)
	}
	return `{"designation":"Y","fields":{` + strings.Join(fields, ",") + "}}"
}

func TestRequestsAtAndPastALimit(t *testing.T) {
	long := func(n int) string { return strings.Repeat("x", n) }
	for name, c := range map[string]struct {
		request
		status int
		phrase string
	}{
		"body":              {request{line: "POST /v1/decide", body: long(5 << 20), length: 1 << 40}, 413, "larger than 4 MiB"},
		"form":              {request{line: "POST /desk/register", kind: asForm, length: 5 << 20}, 413, "larger than 4 MiB"},
		"full batch":        {request{line: "POST /v1/decide/batch", body: `{"requests":` + list(question, 1000) + "}"}, 200, "results"},
		"batch":             {request{line: "POST /v1/decide/batch", body: `{"requests":` + list("{}", 1_300_000) + "}"}, 400, "at most 1000"},
		"AuthZEN batch":     {request{line: "POST /access/v1/evaluations", kind: asJSON, body: `{"evaluations":` + list("0", 2_000_000) + "}"}, 400, "at most 1000"},
		"large context":     {decideIn(`{"a":` + list("1", 16_000) + "}"), 200, "allow"},
		"context":           {decideIn(`{"a":` + list("1", 2_000_000) + "}"), 400, "`context` is larger than 32 KiB"},
		"deep context":      {decideIn(`{"a":` + nested(9000) + "}"), 200, "allow"},
		"nesting":           {decideIn(`{"a":` + nested(1_000_000) + "}"), 400, "depth"},
		"URL":               {request{line: "GET /v1/cards?q=" + long(80<<10)}, 431, "Too Large"},
		"long search":       {request{line: "GET /?q=" + strings.Repeat("x+", 125)}, 200, "Catalog"},
		"search":            {request{line: "GET /v1/cards?q=" + long(251)}, 400, "longer than 250 characters"},
		"many filters":      {request{line: "GET /?" + strings.Repeat("product="+long(100)+"&", 500)}, 200, "Catalog"},
		"filters":           {request{line: "GET /?" + strings.Repeat("type=a&", 9000)}, 400, "more than 500 ids"},
		"page":              {request{line: "GET /v1/cards?limit=1001"}, 400, "from 1 to 1000"},
		"long designation":  {request{line: "POST /v1/cards", body: `{"designation":"` + long(250) + `"}`}, 201, "designation"},
		"designation":       {request{line: "POST /v1/cards", body: `{"designation":"` + strings.Repeat("А.1 ", 800_000) + `"}`}, 400, "longer than 250 characters"},
		"document":          {request{line: "POST /v1/decide", body: `{"action":"view","document":"` + long(4_000_000) + `"}`}, 400, "longer than 250 characters"},
		"title":             {request{line: "POST /v1/cards", body: `{"designation":"Y","title":"` + long(10_001) + `"}`}, 400, "longer than 10000 characters"},
		"many fields":       {request{line: "POST /v1/cards", body: cardWithFields(200)}, 201, "199"},
		"fields":            {request{line: "POST /v1/cards", body: cardWithFields(300_000)}, 400, "at most 200"},
		"upload":            {request{line: "PUT /v1/cards/X/files/a", length: 8<<30 + 1}, 413, "larger than 8192 MiB"},
		"upload on a page":  {request{line: "POST /cards/X/upload", kind: "multipart/form-data; boundary=b", length: 9 << 30}, 413, "larger than 8192 MiB"},
		"table on a page":   {request{line: "POST /desk/import", kind: "multipart/form-data; boundary=b", length: 257 << 20}, 413, "larger than 256 MiB"},
		"image":             {request{line: "GET /v1/cards/X/files/huge.png/pages/1"}, 422, "too large"},
		"size of the image": {request{line: "GET /v1/cards/X/files/huge.png/pages/1?size=6401"}, 400, "6400"},
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t)
			if status, body := s.send(c.request); status != c.status || !strings.Contains(body, c.phrase) {
				t.Errorf("got %d %.500s, want %d with %q", status, body, c.status, c.phrase)
			}
			s.expect(http.StatusOK, request{line: "POST /v1/decide", body: question})
		})
	}
}

type service struct {
	*program.Server
	t          *testing.T
	admin, app string
}

func serve(t *testing.T) service {
	dir := starter(t)
	write(t, dir, "rules/site.rego", "package site\n"+`deny contains {"rule": "s", "action": "copy", "what": "everything"} if input.context.a == 1`)
	s := service{Server: program.Listen(t, capped(t, dir, "serve", "--listen", "127.0.0.1:0")), t: t}
	s.admin = strings.TrimSpace(program.Run(t, dir, "token", "create", "--user", "admin"))
	s.app = strings.TrimSpace(program.Run(t, dir, "token", "create", "--app", "cad"))
	s.expect(http.StatusCreated, request{line: "POST /v1/cards", body: `{"designation":"X"}`})
	s.expect(http.StatusCreated, request{line: "PUT /v1/cards/X/files/huge.png", body: hugePNG(t)})
	return s
}

// send writes the request by hand, because net/http will not send less than it claims.
func (s service) send(r request) (status int, body string) {
	conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	must(s.t, err)
	defer conn.Close()
	token := s.admin
	if r.byApplication {
		token = s.app
	}
	go fmt.Fprintf(conn, "%s HTTP/1.1\r\nHost: archive\r\nAuthorization: Bearer %s\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s",
		r.line, token, r.kind, max(r.length, int64(len(r.body))), r.body)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		s.t.Fatalf("%v\n%.1500s", err, s.Log())
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body) // a refusal may end with the connection
	return response.StatusCode, string(text)
}

func (s service) expect(want int, r request) {
	if status, body := s.send(r); status != want {
		s.t.Fatalf("%s: got %d %s, want %d", r.line, status, body, want)
	}
}

// hugePNG claims 60,000 pixels a side.
func hugePNG(t *testing.T) string {
	var file bytes.Buffer
	must(t, png.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1))))
	header := file.Bytes()[12:33]
	binary.BigEndian.PutUint32(header[4:], 60_000)
	binary.BigEndian.PutUint32(header[8:], 60_000)
	binary.BigEndian.PutUint32(header[17:], crc32.ChecksumIEEE(header[:17]))
	return file.String()
}
