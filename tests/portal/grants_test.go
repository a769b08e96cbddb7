package portal

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

const (
	paperRules = `labels: [open, secret]
positions: [{id: engineer, name: Инженер}, {id: clerk}]
groups:
  - {id: plant, head: director}
  - {id: knio-1, name: КНИО-1, parent: plant}
  - {id: office, parent: plant}
users:
  - {id: admin, name: Example Admin, position: clerk, groups: office, role: admin}
  - {id: director, position: clerk, groups: plant}
  - {id: chief, position: engineer, groups: office}
  - {id: engineer, position: engineer, groups: knio-1}
  - {id: clerk, position: clerk, groups: knio-1}
products:
  - {id: kkkk, name: КККК-55555, chief: chief, items: АБВГ.468332.001}
  - {id: zarya, label: secret, chief: clerk}
sections:
  - {id: devices, name: Приборы, prefixes: "4683"}
  - {id: modules, name: Модули, prefixes: "4681"}
`
	device     = "АБВГ.468332.001 СБ"
	paperCards = "designation,products,label\n" + device + ",,open\nАБВГ.468151.001 СБ,kkkk,open\n" +
		"АБВГ.468332.001 Э3,,open\nАБВГ.301122.001 СБ,kkkk,open\nX-1,kkkk,secret\n"
)

func gitIn(t *testing.T, dir string, args ...string) string {
	t.Helper()
	command := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=Example", "-c", "user.email=it@example.com"}, args...)...)
	command.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull)
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("git %v: %v: %s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func servePaper(t *testing.T) *site.Site {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "rules.yaml"), []byte(paperRules), 0o600))
	s := site.Start(t, archive.Options{Rules: dir, Serving: true})
	s.Fill([]byte(paperCards))
	return s
}

func (p person) tick(cells ...string) {
	for _, cell := range cells {
		name, value, _ := strings.Cut(cell, "=")
		p.Do(chromedp.Click(chromedp.CSS(fmt.Sprintf("[name=%s][value=%q]", name, value))))
	}
}

func (p person) become(login, path string) {
	p.Follow("[action='/signout'] button")
	p.signIn(login, path)
}

func TestGrantsAndRequestsBecomeCommits(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: servePaper(t)}
	repository := p.site.Options.Rules
	gitIn(t, repository, "init")
	gitIn(t, repository, "add", ".")
	gitIn(t, repository, "commit", "-m", "Start")

	const sentence = "Сотрудники в должности «Инженер» подразделения «КНИО-1» могут смотреть документы типа «Сборочный чертёж» " +
		"из раздела «Модули» или «Приборы» изделия «КККК-55555»."
	p.signIn("admin", "/admin/grant")
	p.tick("group=knio-1", "position=engineer", "product=kkkk", "type=СБ", "section=devices", "section=modules")
	p.Sees("#sentence", sentence)
	p.shows("#people-count, #cards-count", "1|2")
	p.Follow("#add")
	p.Sees("#draft", sentence)
	p.Follow("#review")
	p.Do(chromedp.Click(chromedp.CSS("#source summary")))
	p.Sees("#patch .added", "knio-1")
	p.Sees("#access", device)
	p.Type("#save [name=reason]", "Сопровождение изделия")
	p.Follow("#save button")
	if got := gitIn(t, repository, "log", "-1", "--format=%an: %s"); got != "Example Admin: Сопровождение изделия" {
		t.Errorf("the commit is %q", got)
	}

	p.become("engineer", "/")
	p.shows("td.designation", "АБВГ.468151.001 СБ|"+device)
	p.Follow("nav a[href='/requests']")
	p.Type("#ask [name=document]", "абвг.468332.001эз")
	p.Type("#ask [name=reason]", "Ремонт: # срочно")
	p.Follow("#ask button")
	p.shows(".state", "Ждёт согласования")

	p.become("chief", "/requests")
	p.shows(".top .badge", "1")
	p.Shoot("requests-endorse")
	p.Follow(".endorse [value=endorsed]")
	p.shows(".top .badge", "")
	p.become("admin", "/")
	p.Follow(".top a:has(.badge)")
	p.Shoot("requests-grant")
	p.Do(chromedp.SetValue(chromedp.CSS(".grant [name=until]"), "2099-03-01"))
	p.Follow(".grant button")
	p.Do(chromedp.Click(chromedp.CSS("#source summary")))
	for _, line := range []string{"approved_by: chief", "until: ", "Ремонт: # срочно"} {
		p.Sees("#patch", line)
	}
	p.Follow("#save button")
	p.shows(".request", "")

	p.become("engineer", "/requests")
	p.shows(".state", "Удовлетворена")
	p.Sees(".terms", "по 01.03.2099")
	p.Shoot("requests-granted")
	p.Follow(".terms a")
	p.Sees("h1", "АБВГ.468332.001 Э3")
	p.Open(p.site.URL + "/")
	p.shows("#total", "3")
}

func TestNoSlipWidensAGrant(t *testing.T) {
	admin := clientOf(t, servePaper(t), "admin")
	for form, phrase := range map[string]string{
		"product=kkkk":                           "choose people",
		"group=knio-1":                           "choose documents",
		"group=knio-1&everyone&product=kkkk":     "choose people",
		"group=knio-1&person=eng&product=kkkk":   "does not narrow",
		"group=knio-1&product=kkkk&q=468":        "does not narrow",
		"position=engineer&heads&everything=yes": "only with a group",
	} {
		if got := admin.do("POST", "/admin/grant", "add&allow=view&"+form); got.Code != http.StatusBadRequest || !strings.Contains(got.Body.String(), phrase) {
			t.Errorf("%s: got %d", form, got.Code)
		}
	}
	if got := admin.do("POST", "/admin/grant", "allow=view&user=clerk&person=nobody").Body.String(); !strings.Contains(got, `name="user" value="clerk" checked`) {
		t.Error("a search dropped a person who was ticked")
	}
}

func inbox(t *testing.T, s *site.Site, login string) archive.Inbox {
	outlook, err := s.Outlook(t.Context(), archive.Caller{User: login})
	must(t, err)
	inbox, err := outlook.Inbox(t.Context())
	must(t, err)
	return inbox
}

func TestRequestTellsNobodyWhetherACardExists(t *testing.T) {
	s := servePaper(t)
	engineer, varying := clientOf(t, s, "engineer"), regexp.MustCompile(`value="\w{10}"|\d\d:\d\d|X-\d`)
	var answers []string
	for _, designation := range []string{"X-1", "X-2"} { // the chief's product has the first, and the second is not there
		engineer.do("POST", "/requests", "action=view&reason=x&document="+designation)
		answer := ""
		for _, login := range []string{"chief", "director"} {
			answer += varying.ReplaceAllString(clientOf(t, s, login).do("GET", "/requests", "").Body.String(), "")
		}
		answers = append(answers, answer)
		must(t, s.Answer(t.Context(), archive.Caller{User: "director"}, inbox(t, s, "director").ToEndorse[0].ID, requests.Declined, ""))
	}
	if answers[0] != answers[1] {
		t.Errorf("the endorsers see a difference:\n%s\n%s", answers[0], answers[1])
	}
	hidden, undefined := engineer.do("POST", "/requests", "action=view&reason=x&product=zarya"), engineer.do("POST", "/requests", "action=view&reason=x&product=zzzzz")
	if hidden.Code != http.StatusBadRequest || strings.ReplaceAll(hidden.Body.String(), "zarya", "zzzzz") != undefined.Body.String() {
		t.Errorf("a hidden product is not as an undefined one: %s", hidden.Body)
	}
}

func TestOnlyTheRightPeopleAnswerARequest(t *testing.T) {
	s := servePaper(t)
	must(t, s.Ask(t.Context(), archive.Caller{User: "engineer"}, requests.Request{Product: "kkkk", Action: access.Copy, Reason: "x", State: requests.Endorsed, By: "chief"}))
	asked := inbox(t, s, "engineer").Own[0]
	if asked.State != requests.Open || asked.By != "" {
		t.Fatalf("got %+v", asked)
	}
	for _, try := range []struct {
		login, state string
		status       int
	}{
		{"engineer", "endorsed", 404}, {"clerk", "endorsed", 404}, {"clerk", "declined", 404}, {"chief", "withdrawn", 404}, {"chief", "granted", 404},
		{"admin", "endorsed", 404}, {"chief", "endorsed", 303}, {"director", "declined", 404}, {"admin", "declined", 303}, {"engineer", "withdrawn", 404},
	} {
		if got := clientOf(t, s, try.login).do("POST", "/requests/answer", url.Values{"id": {asked.ID}, "state": {try.state}}.Encode()); got.Code != try.status {
			t.Errorf("%+v: got %d", try, got.Code)
		}
	}
}

func TestTheMenuCountsWhatTheInboxHas(t *testing.T) {
	s := servePaper(t)
	for _, login := range []string{"engineer", "chief", "director", "admin"} {
		for _, wish := range []requests.Request{{Product: "kkkk"}, {Product: "zarya"}, {Document: device}, {Document: "X-1"}} {
			if wish.Action, wish.Reason = access.View, "x"; wish.Product != "zarya" || login == "admin" {
				must(t, s.Ask(t.Context(), archive.Caller{User: login}, wish))
			}
		}
	}
	for login, want := range map[string][2]int{"director": {9, 0}, "chief": {6, 0}, "clerk": {0, 0}, "engineer": {0, 0}, "admin": {0, 13}} {
		outlook, err := s.Outlook(t.Context(), archive.Caller{User: login})
		must(t, err)
		toEndorse, toGrant, err := outlook.Waiting(t.Context())
		must(t, err)
		if listed := len(inbox(t, s, login).ToEndorse); [2]int{toEndorse, toGrant} != want || listed != toEndorse {
			t.Errorf("%s: counted %d and %d, listed %d, want %v", login, toEndorse, toGrant, listed, want)
		}
	}
}

func TestAGrantedRequestFollowsItsRule(t *testing.T) {
	s := servePaper(t)
	must(t, s.Ask(t.Context(), archive.Caller{User: "engineer"}, requests.Request{Product: "kkkk", Action: access.Copy, Reason: "x"}))
	rule := "rules: [{id: " + inbox(t, s, "engineer").Own[0].Rule() + ", who: {user: engineer}, what: {product: kkkk}, allow: view"
	for _, step := range []struct {
		more, want string
		linked     bool
	}{
		{rule + ", until: 2099-01-31}]", "View until 2099-01-31", true},
		{rule + ", until: 2020-01-31}]", "The last day of access was 2020-01-31.", false},
		{"", "has since been removed", false},
	} {
		must(t, os.WriteFile(filepath.Join(s.Options.Rules, "rules.yaml"), []byte(paperRules+step.more), 0o600))
		s.Reload(t.Context())
		page := clientOf(t, s, "engineer").do("GET", "/requests", "")
		if answered(t, page, 200, step.want); strings.Contains(page.Body.String(), `href="/?product=kkkk"`) != step.linked {
			t.Errorf("%s: want a link: %t", step.want, step.linked)
		}
	}
}
