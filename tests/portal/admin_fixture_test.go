package portal

import (
	"html"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const officeRules = `labels: [open, secret]
positions: [{id: engineer, name: Инженер}, {id: spare}]
groups:
  - {id: plant, name: Завод}
  - {id: lab, name: Лаборатория, parent: plant}
  - {id: office, name: Бюро, parent: plant}
products:
  - {id: nn, parts: psu}
  - {id: psu, items: АБВГ.436234.001}
  - {id: stand}
  - {id: zarya, parts: psu}
rules:
  - id: lab-nn
    who: {group: lab}
    what: {product: nn}
    allow: view
    reason: |
      Two
      lines
users:
  - {id: admin, name: First Admin, position: engineer, groups: office, role: admin}
  - {id: second, position: engineer, groups: office, role: admin, disabled: no}
  - {id: ivanov, name: Иванов, position: engineer, groups: lab} # since May
`

func serveOffice(t *testing.T, more string) *site.Site {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "rules.yaml"), []byte(officeRules+more), 0o600))
	s := site.Start(t, archive.Options{Rules: dir, Serving: true})
	s.Fill([]byte(cards))
	return s
}

func rulesText(t *testing.T, s *site.Site) string {
	text, err := os.ReadFile(filepath.Join(s.Options.Rules, "rules.yaml"))
	must(t, err)
	return string(text)
}

var (
	hiddenInput = regexp.MustCompile(`<input type="hidden" name="(\w+)" value="([^"]*)"`)
	entryLink   = regexp.MustCompile(`class="entry(?: depth(\d))?"><a href="[^"]*id=([^"]*)"`)
)

func hiddenOf(page *httptest.ResponseRecorder) url.Values {
	values := url.Values{}
	for _, match := range hiddenInput.FindAllStringSubmatch(page.Body.String(), -1) {
		values.Set(match[1], html.UnescapeString(match[2]))
	}
	return values
}

// entries lists a table's ids, with a dot for each level of a tree.
func (c client) entries(path string) string {
	var ids []string
	for _, match := range entryLink.FindAllStringSubmatch(c.do("GET", path, "").Body.String(), -1) {
		ids = append(ids, strings.Repeat(".", strings.Index("012345678", match[1]))+match[2])
	}
	return strings.Join(ids, " ")
}

// open draws an item's form now, and returns a way to send it later with some fields filled in.
func (c client) open(list, id string) func(fields string) *httptest.ResponseRecorder {
	path := "/admin/" + list + "/item"
	drawn := hiddenOf(c.do("GET", path+"?id="+url.QueryEscape(id), ""))
	if id == "" {
		drawn.Set("new", "")
	}
	return func(fields string) *httptest.ResponseRecorder { return c.do("POST", path, drawn.Encode()+"&"+fields) }
}

func (c client) agree(confirmation *httptest.ResponseRecorder) *httptest.ResponseRecorder {
	return c.do("POST", "/admin/save", hiddenOf(confirmation).Encode()+"&reason=Because")
}

func answered(t *testing.T, got *httptest.ResponseRecorder, status int, texts ...string) {
	t.Helper()
	_, body, _ := strings.Cut(got.Body.String(), "<main")
	if got.Code != status {
		t.Fatalf("got %d, want %d: %.5000s", got.Code, status, body)
	}
	for _, text := range texts {
		if !strings.Contains(html.UnescapeString(body), text) {
			t.Errorf("there is no %q in %.5000s", text, body)
		}
	}
}
