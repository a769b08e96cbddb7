package portal

import (
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
)

func TestAdminSuspendsResumesAndSeesALeaverOut(t *testing.T) {
	p := person{Browser: browser.Start(t, "en"), t: t, site: serveOffice(t, "")}
	ivanov, ctx := archive.Caller{User: "ivanov"}, t.Context()
	rules := strings.Replace(strings.Replace(officeRules, "allow: view", "allow: copy", 1), "{id: stand}", "{id: stand, chief: ivanov}", 1)
	must(t, os.WriteFile(filepath.Join(p.site.Options.Rules, "rules.yaml"), []byte(rules), 0o600))
	p.site.Reload(ctx)
	attach(t, p.site, drawing, "sheet.txt", "text")
	must(t, p.site.Ask(ctx, ivanov, requests.Request{Product: "stand", Action: access.View, Reason: "Work"}))
	file := "/v1/cards/" + url.PathEscape(drawing) + "/files/sheet.txt"

	p.signIn("admin", "/admin/tokens")
	browser.Eval[string](p.Browser, `const f = document.forms.token; f.user.value = "ivanov"; f.max_label.value = "open"; f.rate.value = "50"; f.until.value = "2999-01-01"`)
	p.Do(chromedp.Click(chromedp.CSS("[name=scope][value=files]")))
	p.Follow("#token button")
	script := p.site.Stranger()
	script.Token = p.Text("#secret")
	status := func(path string, want int) {
		t.Helper()
		if got := script.Get(path).Status; got != want {
			t.Fatalf("%s: got %d, want %d", path, got, want)
		}
	}
	status(file, 200)
	status("/v1/cards", 403)
	p.Sees("#rows .under", "50 a second")
	p.Shoot("tokens")

	p.Open(p.site.URL + "/admin/users/item?id=ivanov")
	p.Shoot("user")
	p.Type("#suspension [name=reason]", "<b>Lost</b> a laptop")
	p.Follow("#suspension button")
	p.Sees("#suspended", "First Admin · <b>Lost</b> a laptop")
	p.Shoot("suspended")
	status(file, 401)
	p.Follow("#suspension button")
	p.shows("#suspended", "")
	status(file, 200)

	_, err := p.site.SignInVouched(ctx, archive.Caller{User: "ivanov", Auth: "kerberos", IP: "192.0.2.7"})
	must(t, errors.Join(err, p.site.SetPassword(ctx, "ivanov", password)))
	_, err = p.site.SignIn(ctx, ivanov, password)
	must(t, err)
	p.Follow("#suspension a")
	p.shows("#holdings td:first-child", "Password|Token|Session|Request")
	p.Sees("#uses", "stand")
	p.Sees("#copies", drawing+" sheet.txt")
	p.shows("#reach .figures b", "3|3|3")
	p.Shoot("leaver")
	browser.Eval[bool](p.Browser, `window.confirm = () => true; true`)
	p.Follow("#dismiss button")
	p.Sees("main", "All access has ended.")
	p.shows("#holdings td", "")
	p.shows("#reach .figures b", "0|0|0")
	status(file, 401)
	if !strings.Contains(rulesText(t, p.site), "groups: lab, disabled: true} # since May") {
		t.Errorf("the rules are %s", rulesText(t, p.site))
	}
}

func TestLeaverIsCutOffThoughTheRulesCannotBeSaved(t *testing.T) {
	s := serveOffice(t, "")
	token := s.User("ivanov")
	must(t, os.WriteFile(filepath.Join(s.Options.Rules, "broken.yaml"), []byte("{"), 0o600))
	answered(t, clientOf(t, s, "admin").do("POST", "/admin/users/leaver", "id=ivanov"), 400, "Not every step was done", "Suspended since")
	_, err := s.ReinstateUser(t.Context(), "ivanov")
	if must(t, err); token.Get("/v1/cards").Status != 401 {
		t.Error("the token outlived the step")
	}
}
