package portal

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"

	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/site"
)

const reviewStaff = `labels: [open, secret]
positions: [{id: engineer}, {id: fitter}]
groups:
  - {id: plant, name: Завод}
  - {id: lab, name: Лаборатория, parent: plant, head: orlov}
  - {id: shop, name: Цех, parent: plant, head: belova}
products:
  - {id: nn, name: Изделие NN, parts: psu}
  - {id: psu, items: АБВГ.436234.001}
  - {id: stand, name: Стенд}
  - {id: zarya, name: Заря, label: secret}
users:
  - {id: admin, name: Админов, position: engineer, groups: plant, role: admin}
  - {id: auditor, position: engineer, groups: plant, role: auditor}
  - {id: orlov, name: Орлов, position: engineer, groups: lab}
  - {id: belova, name: Белова, position: engineer, groups: shop}
  - {id: ivanov, name: "=1+1 <b>Иванов</b>", position: engineer, groups: lab}
  - {id: petrov, name: Петров, position: fitter, groups: lab}
  - {id: sidorov, name: Сидоров, position: fitter, groups: shop}
`

func serveReview(t *testing.T, rules string) *site.Site {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "rules.yaml"), []byte(reviewStaff+rules), 0o600))
	s := site.Start(t, archive.Options{Rules: dir, Serving: true})
	s.Fill([]byte(cards))
	return s
}

func TestAnAccessReviewBecomesOneCommit(t *testing.T) {
	s := serveReview(t, `rules:
  - {id: all-nn, who: everyone, what: {product: nn}, allow: view} # since May
  - {id: stand, who: {user: petrov}, what: {product: stand}, allow: copy, reason: Ремонт}
  - {id: zarya, who: {user: ivanov}, what: {product: zarya}, allow: card}
`)
	for _, args := range [][]string{{"init"}, {"add", "."}, {"commit", "-m", "First"}} {
		gitIn(t, s.Options.Rules, args...)
	}
	s.Reload(t.Context())
	_, err := s.Card(t.Context(), archive.Caller{User: "ivanov"}, archive.Subject{}, drawing)
	must(t, err)
	p := person{Browser: browser.Start(t, "ru"), t: t, site: s}
	mark := func(row int, verdict string) {
		p.Do(chromedp.Click(chromedp.CSS(fmt.Sprintf("#rows tbody tr:nth-child(%d) [value=%s]", row, verdict))))
	}

	p.signIn("admin", "/admin/reviews")
	p.Follow("#start button")
	p.shows("[href='/review'] .badge", "2") // those with no head, and the hidden product; never the admin's own
	p.Shoot("review-open")

	p.become("orlov", "/")
	p.shows("[href='/review'] .badge", "2")
	p.Follow("[href='/review']")
	p.shows("#rows .used", "1 из 2|0 из 1")
	p.Sees("#rows .people", "=1+1 <b>Иванов</b>")
	mark(1, "drop")
	mark(2, "drop")
	p.Follow("#decisions button")
	p.shows("[href='/review'] .badge", "")
	p.Shoot("review-head")

	p.become("admin", "/review")
	mark(2, "keep")
	p.Follow("#decisions button")
	p.Open(s.URL + "/admin/reviews")
	browser.Eval[bool](p.Browser, `window.confirm = () => true; true`)
	p.Follow("#close button")
	p.shows("#rows .outcome", "Ждёт сохранения|Ждёт сохранения")
	p.Shoot("review-closed")
	p.Follow("#drops button")
	p.Shoot("review-drops")
	p.Follow("#save button")
	p.shows("#rows .outcome", "Снято|Снято")

	if log := gitIn(t, s.Options.Rules, "log", "--format=%s"); log != "Пересмотр доступа № 1\nFirst" {
		t.Errorf("the commits are %q", log)
	}
	for login, want := range map[string]int{"ivanov": 1, "petrov": 0, "sidorov": 3, "orlov": 3} { // the one is by the grant that was kept
		if got := site.Decode[archive.Page](t, s.User(login).Get("/v1/cards?product=nn")).Total; got != want {
			t.Errorf("%s has %d cards, want %d", login, got, want)
		}
	}
	if text := rulesText(t, s); strings.Contains(text, "Ремонт") || !strings.Contains(text, "# since May") {
		t.Errorf("the rules are %s", text)
	}

	auditor := clientOf(t, s, "auditor")
	answered(t, auditor.do("GET", "/admin/audit?event=review-decide", ""), http.StatusOK, "verdict: drop", "rule: stand", "users: ivanov petrov")
	book, err := excelize.OpenReader(bytes.NewReader(auditor.do("GET", "/admin/reviews.xlsx?round=1", "").Body.Bytes()))
	must(t, err)
	rows, err := book.GetRows(book.GetSheetName(0))
	must(t, err)
	i := slices.IndexFunc(rows, func(row []string) bool { return row[0] == "all-nn" && row[2] == "ivanov" })
	if len(rows) != 10 || i < 0 || rows[i][3] != "=1+1 <b>Иванов</b>" || rows[i][4] == "" || rows[i][6] != "drop" || rows[i][7] != "orlov" || rows[i][8] == "" {
		t.Fatalf("the record is %q", rows)
	}
	if formula, err := book.GetCellFormula(book.GetSheetName(0), fmt.Sprint("D", i+1)); formula != "" || err != nil {
		t.Errorf("a name became the formula %q: %v", formula, err)
	}
}
