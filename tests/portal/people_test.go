package portal

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

// A person is in front of the portal in one language.
type person struct {
	*browser.Browser
	t    *testing.T
	site *site.Site
	says func(english, russian string) string
}

func (p person) signIn(login, path string) {
	must(p.t, p.site.SetPassword(p.t.Context(), login, password))
	p.Open(p.site.URL + path)
	p.SignIn(login, password)
}

func (p person) shows(selector, want string) {
	p.t.Helper()
	if got := p.Text(selector); got != want {
		p.t.Fatalf("%s shows %q, want %q", selector, got, want)
	}
}

func (p person) choose(selector, name, content string) {
	path := filepath.Join(p.t.TempDir(), name)
	must(p.t, os.WriteFile(path, []byte(content), 0o600))
	p.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

func TestPeopleInBothLanguages(t *testing.T) {
	for _, language := range []string{"en", "ru"} {
		t.Run(language, func(t *testing.T) {
			p := person{browser.Start(t, language), t, serve(t, hiddenCards), func(english, russian string) string {
				return map[string]string{"en": english, "ru": russian}[language]
			}}
			attach(t, p.site, drawing, "лист.txt", strings.Repeat("Строка текста\n", 150))
			attach(t, p.site, drawing, "модель.m3d", "\x00\x01\x02")
			for _, visit := range []func(person){readerTakesACopy, viewerOnlyLooks, archivistWorks} {
				visit(p)
				p.Follow("[action='/signout'] button")
			}
			p.Follow("#language")
			p.shows("#signin button", p.says("Войти", "Sign in"))
		})
	}
}

func readerTakesACopy(p person) {
	p.signIn("reader", "/")
	p.shows("#total", "3")
	p.shows(".by-product > ul > li > a", "Изделие NN\n3")

	p.Load(chromedp.KeyEvent("источ\r")) // the search box has the focus
	p.shows("#total", "2")
	p.Follow(".by-type a[href*='%D0%A1%D0%91']")
	p.shows("td.designation", drawing)
	p.shows(".chip", p.says("Assembly drawing ×", "Сборочный чертёж ×"))
	p.Open(browser.Eval[string](p.Browser, "location.href")) // the address holds it all
	p.Follow("td.designation a")

	p.shows("td.designation", "АБВГ.436234.001 Э3") // of the same base, but not the secret one
	p.shows("#edit, #upload, #delete, a[href^='/desk']", "")
	if text := p.Text("body"); strings.Contains(text, "Заря") || !strings.Contains(text, "Листов") {
		p.t.Errorf("the card shows:\n%s", text)
	}
	if got := browser.Eval[string](p.Browser, "fetch(document.querySelector('.copy').href).then(r => r.text())"); !strings.HasPrefix(got, "Строка") {
		p.t.Errorf("the copy is %q", got)
	}
}

func viewerOnlyLooks(p person) {
	const loaded = "document.querySelector('.stage img').naturalHeight == "
	p.signIn("viewer", "/cards/"+drawing) // and comes back to the card
	p.shows(".copy", "")
	p.Follow(".view")
	p.Until(loaded + "1600")
	p.Load(chromedp.KeyEvent(kb.ArrowRight))
	p.Follow(".zoom:nth-child(2)")
	p.Until(loaded + "3200 && document.querySelector('.stage img').src.includes('/pages/2?')")
	p.shows(".copy", "")
	if status := browser.Eval[int](p.Browser, "fetch('/v1' + location.pathname).then(r => r.status)"); status != 403 {
		p.t.Errorf("the bytes were answered with %d", status)
	}
	p.Open(p.site.URL + "/cards/" + drawing + "/files/модель.m3d")
	p.Sees("[role=alert]", p.says("only copied", "только получить копию"))
}

func archivistWorks(p person) {
	p.signIn("archivist", "/desk/register")
	p.Type("#designation", "абвг.436234.001пэз")
	p.Sees("#preview", "АБВГ.436234.001 ПЭ3")
	p.Sees("#preview", p.says("The code ПЭЗ was read as ПЭ3.", "Код ПЭЗ прочитан как ПЭ3."))
	p.Sees("#preview", "Блок питания")
	p.Type("[name=title]", "Перечень")
	p.Follow("#card .primary")
	p.shows("h1", "АБВГ.436234.001 ПЭ3")

	p.choose("#upload [type=file]", "скан 1.txt", "scan")
	p.Follow("#upload button")
	p.shows(".file .name", "скан 1.txt")

	p.Open(p.site.URL + "/desk/import")
	p.choose("[name=table]", "index.csv", "Обозначение;Гриф\nАБВГ.741124.011;open\nX-9;open\n")
	p.Do(chromedp.Click(chromedp.CSS("#try")))
	p.Sees("#report", p.says("X-9 is registered already", "X-9 уже зарегистрирована"))
	p.Do(chromedp.Click(chromedp.CSS("[name=skip]")), chromedp.Click(chromedp.CSS("#store")))
	p.Sees("#report", p.says("The table is imported.", "Таблица импортирована."))
	p.shows("#new", "1")

	p.Follow(".tabs a[href='/desk']")
	p.shows("td.designation", "DWG-7")
	p.Follow(".correct")
	p.Do(chromedp.SetValue(chromedp.CSS("[name=type]"), "ГЧ"))
	p.Follow("#card .primary")
	p.shows(".empty", p.says("No card is waiting to be classified.", "Все карточки классифицированы."))
}

func TestMarkupStaysText(t *testing.T) {
	const markup = `"'><img src=x id=ran onerror=alert(1)>`
	quoted := `"` + strings.ReplaceAll(markup, `"`, `""`) + `"`
	designation := strings.ToUpper(markup)
	p := person{Browser: browser.Start(t, "en"), t: t, site: serve(t, "designation,title,label,"+quoted+"\n"+quoted+","+quoted+",open,"+quoted+"\n")}
	attach(t, p.site, designation, markup+".html", "<script>document.title = 'ran'</script>")
	attach(t, p.site, designation, "a.svg", `<svg xmlns="http://www.w3.org/2000/svg" onload="document.title = 'ran'"/>`)
	p.signIn("admin", "/?product="+markup+"&type="+markup)
	inert := func() {
		t.Helper()
		if n := p.Count("#ran, #RAN"); n > 0 || browser.Eval[string](p.Browser, "document.title") == "ran" {
			t.Fatalf("markup came alive at %s", browser.Eval[string](p.Browser, "location.href"))
		}
	}
	inert()
	for _, step := range []struct{ start, link string }{{"/?q=" + markup, "td.designation a"}, {"", "#edit"}, {"", "#card .primary"}, {"", ".view"}, {"/desk", ".correct"}} {
		if step.start != "" {
			p.Open(p.site.URL + step.start)
			inert()
		}
		p.Follow(step.link)
		inert()
	}
	p.Follow("h1 a")
	p.shows("h1, .title, .lines, .file:first-of-type .name", strings.Join([]string{designation, markup, markup + ".html", markup}, "|"))
	headers := browser.Eval[string](p.Browser, `Promise.all([...document.querySelectorAll('.copy')].map(a => fetch(a.href))).then(all =>
		all.map(r => r.headers.get('content-type') + ' ' + r.headers.get('content-disposition').split(';')[0]).join())`)
	if want := "application/octet-stream attachment"; headers != want+","+want {
		t.Errorf("the files come as %s", headers)
	}
}
