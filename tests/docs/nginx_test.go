package docs

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"testing"

	starter "dopusk/data/example"
	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/nginx"
	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

// A proxied site is a new site behind nginx, with a browser that has signed in as its admin.
type proxied struct {
	*site.Site
	t          *testing.T
	host, home string
	browser    http.Client
}

func behindNginx(t *testing.T, base, locations string) *proxied {
	path, address := program.Need(t, "nginx"), freeAddress(t)
	p := &proxied{t: t, host: "http://" + address, home: "http://" + address + base}
	p.Site = site.StartWith(t, archive.Options{Rules: site.Folder(t, starter.Starter())},
		server.Options{PublicURL: p.home, TrustedProxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}})
	block := fmt.Sprintf("server { listen %s; %s }", address, strings.ReplaceAll(locations, "http://127.0.0.1:8181", p.URL))
	stop, err := nginx.Start(path, t.TempDir(), address, block, t.Output())
	p.must(err)
	t.Cleanup(stop)

	const password = "an example password"
	p.must(p.SetPassword(t.Context(), "admin", password))
	p.browser.Jar, _ = cookiejar.New(nil) // it cannot fail
	p.want("POST", p.home+"/signin", url.Values{"login": {"admin"}, "password": {password}}.Encode(), http.StatusOK, `action="`+base+`/signout"`)
	return p
}

func (p *proxied) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *proxied) want(method, address, body string, status int, text string) http.Header {
	p.t.Helper()
	request, err := http.NewRequestWithContext(p.t.Context(), method, address, strings.NewReader(body))
	p.must(err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Origin", p.host)
	request.Header.Set("X-Forwarded-For", "192.0.2.7")
	request.Header.Set("X-Padding", strings.Repeat("x", 20_000)) // as long as the ticket of someone in many groups
	answer, err := p.browser.Do(request)
	p.must(err)
	defer answer.Body.Close()
	got, err := io.ReadAll(answer.Body)
	p.must(err)
	if answer.StatusCode != status || !strings.Contains(string(got), text) {
		p.t.Fatalf("%s %s: got %d, want %d with %.100q:\n%.2000s", method, address, answer.StatusCode, status, text, got)
	}
	return answer.Header
}

// register returns the path that the answer gives for the card.
func (p *proxied) register(designation string) string {
	p.t.Helper()
	card := fmt.Sprintf(`{"designation":%q,"label":"open"}`, designation)
	return p.want("POST", p.home+"/v1/cards", card, http.StatusCreated, designation).Get("Location")
}

func nginxExample(t *testing.T) string {
	all := examples(t, "docs/running.md")
	i := slices.IndexFunc(all, func(e example) bool { return e.language == "nginx" })
	if i < 0 {
		t.Fatal("docs/running.md has no configuration for nginx")
	}
	return all[i].text
}

func TestTheManualsNginxPassesEverythingOn(t *testing.T) {
	for _, base := range []string{"/archive", ""} {
		p := behindNginx(t, base, strings.ReplaceAll(nginxExample(t), "/archive", base))
		for _, designation := range []string{"SPEC/77", "SPEC%2F77", "A//B", "A/../B", "ТУ 16/2 100%", "A?B#C"} {
			p.want("GET", p.host+p.register(designation), "", http.StatusOK, `"designation":"`+designation+`"`)
			p.want("GET", p.home+"/cards/"+url.PathEscape(designation), "", http.StatusOK, "<title>"+designation)
		}
		file, scan := p.home+"/v1/cards/SPEC%2F77/files/scan.txt", strings.Repeat("x", 2<<20) // nginx stops at 1 MiB by default
		p.want("PUT", file, scan, http.StatusCreated, "scan.txt")
		p.want("GET", file, "", http.StatusOK, scan)
		p.want("GET", p.home, "", http.StatusOK, `href="`+base+`/help"`)
		p.want("GET", p.host+"/.well-known/authzen-configuration"+base, "", http.StatusOK, `"`+p.home+`/access/v1/evaluation"`)

		var log strings.Builder
		p.must(p.ShowAudit(t.Context(), &log, archive.AuditFilter{Event: "sign-in"}))
		if !strings.Contains(log.String(), `"192.0.2.7"`) {
			t.Errorf("the client's address is lost: %s", &log)
		}
	}
}

func TestNginxDecodesSlashesIfProxyPassHasAPath(t *testing.T) {
	p := behindNginx(t, "/archive", strings.Replace(nginxExample(t), ":8181;", ":8181/;", 1))
	p.want("GET", p.host+p.register("SPEC-77"), "", http.StatusOK, "SPEC-77")
	p.want("GET", p.host+p.register("SPEC/77"), "", http.StatusNotFound, "")
}
