package portal

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"github.com/chromedp/chromedp"

	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

// importWeek imports testdata/week.xls, whose headers no import knows, by saying which column is which.
func (p person) importWeek() {
	p.t.Helper()
	book, err := os.ReadFile("testdata/week.xls")
	must(p.t, err)
	p.Open(p.site.URL + "/desk/import")
	p.choose("[name=table]", "week.xls", string(book))
	p.Do(chromedp.Click(chromedp.CSS("#try")))
	p.Sees("#mapping", "АБВГ.745999.005")
	p.Sees("#report", p.says("No column is the designation", "Укажите, в каком столбце стоит обозначение"))
	p.Shoot("import-columns")
	for n, choice := range []string{"skip=№ п/п", "designation=Шифр", "title=Что за документ", "products=Куда входит", "label=Режим"} {
		p.Do(chromedp.SetValue(chromedp.CSS(fmt.Sprint("#column-", n)), choice))
	}
	p.Do(chromedp.Click(chromedp.CSS("#again")))
	p.Sees("#report", "200")
	p.Shoot("import-preview")
	p.Do(chromedp.Click(chromedp.CSS("#store")))
	p.Sees("#report", p.says("The table is imported.", "Таблица импортирована."))
	p.shows("#new", "200")
}

func TestArchivistSaysWhichColumnIsWhich(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: site.Example(t), says: func(_, russian string) string { return russian }}
	p.signIn("smirnova", "/")
	p.importWeek()
	card, err := p.site.Card(t.Context(), archive.Caller{User: "smirnova"}, archive.Subject{}, "АБВГ.745999.200")
	must(t, err)
	if got := fmt.Sprintln(card.Title, card.Products, card.Label, card.Fields); got != "Упор датчика 20 [breeze-logger] internal map[Дата приёма:20.03.2024 Инв. №:70200]\n" {
		t.Errorf("got %s", got)
	}
	p.choose("[name=table]", "other.csv", "designation\n")
	p.Until(`!document.querySelector("#mapping select")`)
}

func TestSavedListingImportsUnchanged(t *testing.T) {
	s := site.Example(t)
	s.Fill([]byte("designation,label,card_status,replaced_by,type,Note,NOTE\nАБВГ.745999.001,open,annulled,X-2,part,a,\nАБВГ.745999.002,open,draft,,СП,,b\n"))
	for _, user := range []string{"orlova", "smirnova"} {
		for _, language := range []string{"en", "ru"} {
			book := clientOf(t, s, user).do("GET", "/cards.xlsx", "", "Accept-Language", language).Body.Bytes()
			report, err := s.ImportAs(t.Context(), archive.Caller{User: user}, bytes.NewReader(book), archive.ImportOptions{})
			if err != nil || report.Rows < 100 || report.Unchanged != report.Rows {
				t.Errorf("%s in %s: %d rows, %d unchanged, %.500s, %v", user, language, report.Rows, report.Unchanged, fmt.Sprint(report.Problems), err)
			}
		}
	}
}
