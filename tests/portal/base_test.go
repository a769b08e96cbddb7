package portal

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

// trap is a title that looks like a link, and must stay as it is.
const trap = `<a href="/x">`

func serveUnder(t *testing.T, base string) *site.Site {
	s := site.StartWith(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(rules)}})}, server.Options{PublicURL: base})
	s.Fill([]byte(cards + `A/B%2F1,"` + strings.ReplaceAll(trap, `"`, `""`) + "\",nn,open,\n"))
	attach(t, s, drawing, "a.txt", "text")
	must(t, s.SetPassword(t.Context(), "admin", password))
	return s
}

// A visitor keeps cookies and follows redirects. It fails the test if a redirect or a cookie reaches beyond home.
type visitor struct {
	t      *testing.T
	home   *url.URL
	client http.Client
}

func (v *visitor) RoundTrip(r *http.Request) (*http.Response, error) {
	if !strings.HasPrefix(r.URL.String()+"/", v.home.String()+"/") {
		v.t.Fatalf("%s is outside %s", r.URL, v.home)
	}
	answer, err := http.DefaultTransport.RoundTrip(r)
	must(v.t, err)
	for _, cookie := range answer.Cookies() {
		if cookie.Path != v.home.EscapedPath() {
			v.t.Errorf("%s sets %s for %q", r.URL, cookie.Name, cookie.Path)
		}
	}
	return answer, nil
}

// visit returns the last answer, and its body.
func (v *visitor) visit(method, address string, form url.Values, referer string) (*http.Response, string) {
	v.t.Helper()
	request, err := http.NewRequestWithContext(v.t.Context(), method, address, strings.NewReader(form.Encode()))
	must(v.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Referer", referer)
	answer, err := v.client.Do(request)
	must(v.t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	must(v.t, err)
	return answer, string(body)
}

func (v *visitor) wantToArrive(method, address string, form url.Values, referer, want string) string {
	v.t.Helper()
	answer, body := v.visit(method, address, form, referer) //nolint:bodyclose // visit closes it
	if got := answer.Request.URL.String(); got != want || answer.StatusCode != http.StatusOK {
		v.t.Fatalf("%s %s ends at %s with %d, want %s", method, address, got, answer.StatusCode, want)
	}
	return body
}

var (
	// Any attribute counts, so one that the portal does not yet know to hold an address is found.
	rootedAttribute = regexp.MustCompile(`([\w-]+)=["']?(/[^"'>]*)`)
	rootedInAsset   = regexp.MustCompile("[\"'`(]/\\w.*")
)

// crawl follows every link and every address of a form, with each set of parameters once. It returns the paths that it saw.
func (v *visitor) crawl(queue []string) map[string]bool {
	seen, tried := map[string]bool{}, map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		address, err := url.Parse(queue[0])
		must(v.t, err)
		kind := url.Values{}
		for name := range address.Query() {
			kind.Set(name, "")
		}
		key := address.Path + "?" + kind.Encode()
		if tried[key] {
			continue
		}
		tried[key], seen[address.Path] = true, true
		answer, body := v.visit(http.MethodGet, queue[0], nil, "") //nolint:bodyclose // visit closes it
		switch media := answer.Header.Get("Content-Type"); {
		case strings.Contains(body, "there is no route") && answer.StatusCode == http.StatusNotFound, answer.StatusCode >= 500:
			v.t.Errorf("%s: got %d", address, answer.StatusCode)
		case strings.HasPrefix(media, "text/html"):
			for _, match := range rootedAttribute.FindAllStringSubmatch(body, -1) {
				if match[1] == "value" { // it comes back to the server, which knows the base
					continue
				}
				target := html.UnescapeString(match[2])
				if !strings.HasPrefix(target, v.home.EscapedPath()+"/") {
					v.t.Errorf("%s has %s", address, match[0])
				} else if !strings.Contains(target, "/pages/") { // drawing one starts the renderer
					queue = append(queue, "http://"+v.home.Host+target)
				}
			}
		case strings.Contains(address.Path, "/static/") && rootedInAsset.MatchString(body):
			v.t.Errorf("%s has %s", address, rootedInAsset.FindString(body))
		}
	}
	return seen
}

func TestPortalStaysUnderThePathOfItsPublicURL(t *testing.T) {
	for _, base := range []string{"/archive", "/admin", "/r&d/archive"} {
		s := serveUnder(t, base)
		home := s.URL + base
		v := &visitor{t: t}
		var err error
		v.home, err = url.Parse(home)
		must(t, err)
		v.client.Jar, err = cookiejar.New(nil)
		must(t, err)
		v.client.Transport = v

		const card = "/cards/A%2FB%252F1"
		v.wantToArrive("GET", home, nil, "", home+"/signin?next=%2F")
		v.wantToArrive("GET", home+card, nil, "", home+"/signin?next="+url.QueryEscape(card))
		page := v.wantToArrive("POST", home+"/signin", url.Values{"login": {"admin"}, "password": {password}, "next": {card}}, "", home+card)
		if !strings.Contains(page, html.EscapeString(trap)) {
			t.Errorf("the title has changed in %s", page)
		}
		v.wantToArrive("GET", home+"/language?to=ru", nil, home+"/help?x=1", home+"/help?x=1")

		var starts []string
		for _, page := range clientOf(t, s, "").pages(t, drawing) {
			if page[0] == http.MethodGet && !strings.Contains(page[1], ":") {
				starts = append(starts, home+page[1])
			}
		}
		seen := v.crawl(starts)
		for _, path := range []string{"/static/portal.js", "/admin/users", "/v1/cards/" + drawing + "/files/a.txt", "/signout"} {
			if !seen[v.home.Path+path] {
				t.Errorf("no link leads to %s", path)
			}
		}
		v.wantToArrive("POST", home+"/signout", nil, "", home+"/signin")
		v.wantToArrive("GET", home+"/", nil, "", home+"/signin?next=%2F")
	}
}

func TestScriptsWorkUnderAPath(t *testing.T) {
	b := browser.Start(t, "en")
	s := serveUnder(t, "/архив")
	b.Open(s.URL + "/архив/desk/register")
	b.SignIn("admin", password)
	b.Type("#designation", "АБВГ.436234.001 ПС")
	b.Sees("#preview", "Блок питания")
}
