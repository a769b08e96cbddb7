package portal

import (
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dopusk/tests/internal/browser"
)

func TestAdminMovesAnEngineerAndRevertsIt(t *testing.T) {
	p := person{Browser: browser.Start(t, "en"), t: t, site: serveOffice(t, "")}
	repository := p.site.Options.Rules
	gitIn(t, repository, "init")
	gitIn(t, repository, "add", ".")
	gitIn(t, repository, "commit", "-m", "Start")
	engineer := clientOf(t, p.site, "ivanov")
	card, why := "/cards/"+url.PathEscape(drawing), p.site.URL+"/admin/explain?user=ivanov&document="+url.QueryEscape(drawing)
	answered(t, engineer.do("GET", card, ""), 200)

	p.signIn("admin", "/admin/rules/item?id=lab-nn")
	p.Follow("#review")
	p.shows("#patch", "Nothing would change.")

	p.Open(p.site.URL + "/admin/users")
	p.Type("#sieve [name=q]", "иван")
	p.Follow("#sieve button")
	p.Follow("#rows a")
	p.shows("#reach .figures b", "3|3|0")
	p.Do(chromedp.Click(chromedp.CSS("[name=groups][value=lab][type=checkbox]")))
	browser.Eval[string](p.Browser, `document.querySelector("select[name=groups]").value = "office"`)
	p.Follow("[name=more]")
	p.shows(".chosen", " Бюро")
	p.Follow("#review")
	p.shows(".edit dd", "Лаборатория → Бюро")
	p.Do(chromedp.Click(chromedp.CSS("#source summary")))
	p.Sees("#patch .added", "groups: office} # since May")
	p.Sees("#access", drawing)
	answered(t, engineer.do("GET", card, ""), 200)
	p.Type("#save [name=reason]", "Order 12")
	p.Follow("#save button")

	p.shows("#reach .figures b", "0|0|0")
	answered(t, engineer.do("GET", card, ""), 404)
	if got := gitIn(t, repository, "show", "--format=%an: %s", "--numstat"); strings.Join(strings.Fields(got), " ") != "First Admin: Order 12 1 1 rules.yaml" {
		t.Errorf("the commit is %q", got)
	}
	p.Open(why)
	p.shows("#verdict", "Refused. No grant gives ivanov view on this card.")

	p.Open(p.site.URL + "/admin/history")
	p.Sees("#rows tbody tr:first-child", "Order 12")
	p.Follow("#rows tbody tr:first-child button")
	p.Type("#save [name=reason]", "A mistake")
	p.Follow("#save button")
	p.Sees("#rows tbody tr:first-child", "A mistake")
	answered(t, engineer.do("GET", card, ""), 200)
	if got := rulesText(t, p.site); got != officeRules {
		t.Errorf("got %s", got)
	}
	p.Open(why)
	p.shows("#verdict, #deciding a", "Allowed.|lab-nn")
}
