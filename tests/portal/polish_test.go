package portal

import (
	"fmt"
	"html"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/program"
	"dopusk/tests/internal/site"
)

func TestADraftOutlivesAReloadAndItsReasonIsAskedOnce(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: servePaper(t)}
	reopen := func(step chromedp.Action[chromedp.Void]) {
		browser.Eval[bool](p.Browser, "document.body.toggleAttribute('data-old')")
		p.Do(step)
		p.Await("body:not([data-old]) #builder:not([data-blank])")
	}
	p.signIn("admin", "/admin/grant")
	p.tick("group=knio-1", "product=kkkk")
	p.Type("#builder [name=reason]", "Приказ 12")
	p.Follow("#add")
	p.tick("position=clerk")
	reopen(chromedp.Reload())
	if p.Count("#draft tr") != 1 || p.Count("[name=position][value=clerk]:checked") != 1 {
		t.Fatalf("after a reload: %s", p.Text("main"))
	}
	p.Follow("#review")
	p.Shoot("preview")
	reopen(chromedp.Click(chromedp.CSS("#save a")))
	p.Follow("#review")
	p.Follow("#save button")
	p.Sees("#rows", "Приказ 12")
	p.Open(p.site.URL + "/admin/audit?event=save")
	p.Sees("#rows", "основание: Приказ 12")
	p.Open(p.site.URL + "/admin/audit")
	p.Shoot("audit")
	p.Open(p.site.URL + "/admin/history")
	p.Shoot("history")
	if browser.Eval[int](p.Browser, "sessionStorage.length") != 0 {
		t.Error("a saved draft is still kept")
	}
}

func TestTheHistoryTabsCommandsStartAHistory(t *testing.T) {
	program.Need(t, "git")
	s := serveOffice(t, "")
	admin := clientOf(t, s, "admin")
	page := admin.do("GET", "/admin/history", "")
	answered(t, page, 200, "git init")
	command := exec.Command(program.Need(t, "sh"), "-ec", html.UnescapeString(regexp.MustCompile(`(?s)<pre><code>(.*?)</code>`).FindStringSubmatch(page.Body.String())[1]))
	command.Dir, command.Env = s.Options.Rules, append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull)
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	answered(t, admin.agree(admin.open("users", "ivanov")("email=ivanov@example.org")), 303)
	answered(t, admin.do("GET", "/admin/history", ""), 200, "Because", "Revert")
	if !strings.Contains(rulesText(t, s), `email: "ivanov@example.org"`) {
		t.Errorf("the address is not in %s", rulesText(t, s))
	}
}

func TestFacetsAreWholeAndPagesPrintCleanly(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: site.Example(t)}
	_, _, err := p.site.PutFile(t.Context(), archive.Caller{User: "orlova"}, archive.Target{Designation: drawing}, "чертёж.txt", strings.NewReader("text"))
	must(t, err)
	p.signIn("orlova", "/")
	p.Shoot("facets")
	p.Do(chromedp.Click(chromedp.CSS(".by-type .rest > summary")))
	if clipped := browser.Eval[int](p.Browser, `[...document.querySelectorAll(".filters, .filters :is(ul, details, a)")]
		.filter(e => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1).length`); clipped > 0 {
		t.Errorf("%d parts of the facets are clipped", clipped)
	}
	p.Follow(".by-type .rest li:last-child a")
	p.Until(`document.querySelector(".by-type [aria-current]").checkVisibility()`)

	for name, path := range map[string]string{"listing": "/", "card": "/cards/" + url.PathEscape(drawing)} {
		p.Open(p.site.URL + path)
		p.Print(name)
		const shown = `[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.outerHTML).join()`
		if controls := browser.Eval[string](p.Browser, fmt.Sprintf(shown, "button, .button, input, select, summary, .top, .filters")); controls != "" {
			t.Errorf("the printed %s has %s", name, controls)
		}
		if browser.Eval[string](p.Browser, fmt.Sprintf(shown, "main .label")) == "" || browser.Eval[bool](p.Browser, "document.documentElement.scrollWidth > innerWidth") {
			t.Errorf("the printed %s has no label, or is wider than the paper", name)
		}
	}
}
