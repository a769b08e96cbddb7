package portal

import (
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"dopusk/tests/internal/browser"
)

const cardsWithFields = "designation,title,products,label,Инв. №,Разработал,replaced_by\n" +
	"АБВГ.468332.002,Блок питания,nn,open,10406,<i>Ёлкина</i>,\n" +
	"АБВГ.468332.003,Блок питания,nn,open,10407,Петров,ЮФКЛ.468332.004\n" +
	"АБВГ.468332.005,Блок питания,nn,secret,10408,Ёлкина,\n"

func TestTheSearchBoxShowsWhichFieldMatched(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: serve(t, cardsWithFields)}
	p.signIn("reader", "/")
	for _, c := range []struct{ typed, total, first string }{
		{"блока питания", "2", "Блок питания"},
		{"АБВГ468332002", "1", "Блок питания"},
		{"ЮФКЛ.468332.004", "1", "Блок питания Заменён на: ЮФКЛ.468332.004"},
		{"ёлкиной 10406", "1", "Блок питания Инв. №: 10406 Разработал: <i>Ёлкина</i>"},
		{"1040", "2", "Блок питания Инв. №: 10406"},
	} {
		p.Open(p.site.URL + "/")
		p.Type("#search input", c.typed)
		p.Follow("#search button")
		p.shows("#total", c.total)
		if got := strings.Join(strings.Fields(p.Text(".cards tr:first-child td:nth-child(2)")), " "); got != c.first {
			t.Errorf("%q shows %q, want %q", c.typed, got, c.first)
		}
	}
	p.Shoot("search-by-field")
	p.Follow(".by-product a")
	p.shows("#total", "2")
}

func TestTheSpreadsheetAndTheWorkstationFollowASearchOfFields(t *testing.T) {
	s := serve(t, cardsWithFields)
	reader := clientOf(t, s, "reader")
	link := regexp.MustCompile(`/cards.xlsx[^"]*`).FindString(reader.do("GET", "/?text=10407", "").Body.String())
	book, err := excelize.OpenReader(reader.do("GET", link, "").Body)
	must(t, err)
	rows, err := book.GetRows(book.GetSheetName(0))
	must(t, err)
	if len(rows) != 2 || rows[1][0] != "АБВГ.468332.003" {
		t.Errorf("%s has %q", link, rows)
	}
	if page := clientOf(t, s, "admin").do("GET", "/admin/documents?q=10408", "").Body.String(); !strings.Contains(page, "Инв. №:</span> 10408") {
		t.Errorf("no matched field in %s", page)
	}
}
