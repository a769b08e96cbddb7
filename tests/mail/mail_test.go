package mail

import (
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

const (
	rules = `labels: [open, secret]
positions: [{id: engineer}]
groups:
  - {id: plant, head: director}
  - {id: lab, parent: plant}
  - {id: office}
users:
  - {id: admin, position: engineer, groups: office, role: admin, email: admin@example.org}
  - {id: retired, position: engineer, groups: office, role: admin, email: retired@example.org, disabled: true}
  - {id: director, position: engineer, groups: plant, email: director@example.org}
  - {id: chief, position: engineer, groups: office, email: chief@example.org}
  - {id: uncleared, position: engineer, groups: office, email: uncleared@example.org}
  - {id: ivanov, position: engineer, groups: lab, email: ivanov@example.org}
products:
  - {id: pult, chief: chief, items: АБВГ.468332.001}
  - {id: zarya, chief: uncleared, items: АБВГ.468332.001, label: secret}
`
	password  = "an example password"
	publicURL = "http://archive.example.org"
)

type office struct {
	*program.Server
	t   *testing.T
	dir string
}

func newOffice(t *testing.T, rules string) *office {
	o := &office{t: t, dir: t.TempDir()}
	must(t, os.Mkdir(filepath.Join(o.dir, "rules"), 0o700))
	o.write("rules/rules.yaml", rules)
	o.write("cards.csv", "designation,title,label\nАБВГ.468332.001 СБ,Пульт,open\n")
	program.Run(t, o.dir, "import", "cards.csv")
	for _, login := range []string{"admin", "chief", "ivanov"} {
		command := program.Command(t, o.dir, "passwd", login)
		command.Stdin = strings.NewReader(password + "\n")
		must(t, program.Start(t, command).Wait())
	}
	return o
}

func (o *office) write(name, text string) {
	must(o.t, os.WriteFile(filepath.Join(o.dir, name), []byte(text), 0o600))
}

func (o *office) serve(trusted string, flags ...string) {
	command := program.Command(o.t, o.dir, append([]string{"serve", "--listen", "127.0.0.1:0", "--public-url", publicURL, "--log-level", "debug"}, flags...)...)
	command.Env = append(command.Env, "SSL_CERT_FILE="+trusted)
	o.Server = program.Listen(o.t, command)
}

func (o *office) roundTrip(method, path string, form url.Values, cookies []*http.Cookie) (string, []*http.Cookie) {
	o.t.Helper()
	request, err := http.NewRequestWithContext(o.t.Context(), method, o.URL+path, strings.NewReader(form.Encode()))
	must(o.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for _, cookie := range cookies {
		request.AddCookie(cookie)
	}
	answer, err := http.DefaultTransport.RoundTrip(request)
	must(o.t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	if must(o.t, err); answer.StatusCode >= 400 {
		o.t.Fatalf("%s: got %d: %s", path, answer.StatusCode, body)
	}
	return string(body), answer.Cookies()
}

func (o *office) as(login, method, path string, form url.Values) string {
	o.t.Helper()
	_, session := o.roundTrip("POST", "/signin", url.Values{"login": {login}, "password": {password}}, nil)
	body, _ := o.roundTrip(method, path, form, session)
	return body
}

func (o *office) ask(login string) (id string) {
	o.as(login, "POST", "/requests", url.Values{"document": {"АБВГ.468332.001 СБ"}, "action": {"view"}, "reason": {"Ремонт"}})
	return regexp.MustCompile(`name="id" value="(\w+)"><button`).FindStringSubmatch(o.as(login, "GET", "/requests", nil))[1]
}

func (o *office) awaitLog(text string) {
	o.t.Helper()
	until(o.t, text, func() bool { return strings.Contains(o.Log(), text) })
}

func TestEachStepIsToldToThoseWhomItConcerns(t *testing.T) {
	p, o := newPost(t), newOffice(t, rules)
	p.open("plain")
	o.serve("")
	o.ask("admin") // while no mail is sent, none piles up
	o.Stop()
	o.serve("", "--smtp", "smtp://"+p.address)

	id := o.ask("ivanov")
	letters := p.expect(publicURL+"/requests", "chief", "director")
	o.as("chief", "POST", "/requests/answer", url.Values{"id": {id}, "state": {"endorsed"}, "note": {"Ремонт"}})
	letters = append(letters, p.expect(publicURL+"/admin/requests", "admin")...)
	o.write("rules/grant.yaml", "rules: [{id: request-"+id+", who: {user: ivanov}, what: {product: pult}, allow: view}]")
	letters = append(letters, p.expect(publicURL+"/requests", "ivanov")...)
	for _, l := range letters {
		if told := regexp.MustCompile(`АБВГ|468332|Пульт|pult|Ремонт`).FindString(l.Text); told != "" || l.From != "dopusk@archive.example.org" || !strings.Contains(l.Text, "Архив: заявка на доступ") {
			t.Errorf("got %+v", l)
		}
	}

	id = o.ask("chief") // whom nobody may endorse
	p.expect(publicURL+"/admin/requests", "admin")
	o.as("admin", "POST", "/requests/answer", url.Values{"id": {id}, "state": {"declined"}})
	p.expect(publicURL+"/requests", "chief")
}

func TestASilentMailServerDelaysNothingAndLosesNothing(t *testing.T) {
	p, o := newPost(t), newOffice(t, rules)
	flags := []string{"--smtp", "smtp://" + p.address}
	o.serve("", flags...)
	o.ask("ivanov")
	if o.Stop(); strings.Contains(o.Log(), "mail is not sent") {
		t.Errorf("the request or the stop waited for the mail to fail:\n%s", o.Log())
	}
	o.serve("", flags...)
	o.ask("chief")
	o.Kill()

	o.serve("", flags...)
	p.open("plain")
	p.expect(publicURL+"/requests", "chief", "director")
	p.expect(publicURL+"/admin/requests", "admin")
}

func TestOneAddressHoldsUpNoOtherAndNobodyIsToldTwice(t *testing.T) {
	p, o := newPost(t), newOffice(t, strings.NewReplacer("chief@", "busy@", "admin@", "gone@").Replace(rules))
	p.open("plain")
	o.serve("", "--smtp", "smtp://"+p.address)
	o.ask("chief")
	o.awaitLog("refuses an address")
	o.ask("ivanov")
	p.expect(publicURL+"/requests", "director", "busy")

	o.write("rules/rules.yaml", rules)
	until(t, "the mended address", func() bool {
		return strings.Contains(o.as("admin", "GET", "/admin/users/item?id=admin", nil), "admin@example.org")
	})
	o.Stop()
	o.serve("", "--smtp", "smtp://"+p.address)
	p.expect(publicURL+"/admin/requests", "admin")
	o.ask("admin")
	p.expect(publicURL+"/requests", "chief")
}

func TestThePasswordGoesOnlyToATrustedServerAndIntoNoLog(t *testing.T) {
	for mode, scheme := range map[string]string{"starttls": "smtp", "smtps": "smtps"} {
		t.Run(mode, func(t *testing.T) {
			p, o := newPost(t), newOffice(t, rules)
			p.open(mode)
			o.write("password", "right p@ss\n")
			fromFile := []string{"--smtp", scheme + "://archive@" + p.address, "--smtp-password-file", "password", "--smtp-from", "archive@example.org"}
			stop := func() {
				if o.Stop(); regexp.MustCompile(`p(@|%40)ss`).MatchString(o.Log()) {
					t.Errorf("the log has the password:\n%s", o.Log())
				}
			}

			o.serve("", fromFile...)
			o.ask("chief")
			o.awaitLog("failed to verify certificate")
			stop()
			o.serve(p.path("certificate"), "--smtp", scheme+"://archive:wrong%20p%40ss@"+p.address)
			o.awaitLog("… is wrong")
			stop()
			o.serve(p.path("certificate"), fromFile...)
			if got := p.expect(publicURL+"/admin/requests", "admin")[0].From; got != "archive@example.org" {
				t.Errorf("the sender is %s", got)
			}
			stop()
		})
	}
}
