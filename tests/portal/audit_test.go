package portal

import (
	"bytes"
	"encoding/csv"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"dopusk/server/archive"
	"dopusk/tests/internal/browser"
	"dopusk/tests/internal/scan"
	"dopusk/tests/internal/site"
)

// serveRead has two people view one file by turns. One copies it, and the other is refused a copy.
func serveRead(t *testing.T) *site.Site {
	s := serve(t)
	attach(t, s, drawing, "лист.tif", string(scan.A0(100).TIFF()))
	file := archive.FileRef{Designation: drawing, Name: "лист.tif"}
	for _, size := range []int{400, 800, 1600} {
		for _, login := range []string{"reader", "viewer"} {
			_, err := s.Page(t.Context(), archive.Caller{User: login}, file, 1, size)
			must(t, err)
		}
	}
	for login, allowed := range map[string]bool{"reader": true, "viewer": false} {
		download, err := s.OpenFile(t.Context(), archive.Caller{User: login}, archive.Subject{}, drawing, file.Name, 0)
		if (err == nil) != allowed {
			t.Fatalf("%s copies: %v", login, err)
		} else if allowed {
			must(t, download.Close())
		}
	}
	return s
}

func TestAnAuditorSeesAViewingAsOneRowAndTheTotals(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: serveRead(t)}
	p.signIn("admin", "/admin/audit")
	p.Sees("#rows", "страницы: 1")
	p.Shoot("audit-events")
	p.Open(p.site.URL + "/admin/audit?document=" + url.QueryEscape(drawing) + "&event=view")
	if rows := browser.Eval[int](p.Browser, "document.querySelectorAll('#rows tbody tr').length"); rows != 2 {
		t.Errorf("two viewings are %d rows", rows)
	}
	p.Follow("#totals")
	p.Sees("#all", "Событий: 2. Просмотров: 2, копий: 0")
	p.Follow("#sieve > a")
	p.Shoot("audit-totals")
	counts := func(table string) string {
		return browser.Eval[string](p.Browser, "[...document.querySelectorAll('"+table+" tbody tr')].map(r => [0, 2, 3, 4, 5].map(i => r.cells[i].textContent)).join(';')")
	}
	if got := counts("#by-user"); !strings.Contains(got, "reader,1,1,0,0") || !strings.Contains(got, "viewer,1,0,0,1") {
		t.Errorf("by person: %s", got)
	}
	if got := counts("#by-document"); !strings.HasPrefix(got, drawing+",2,1,2,1;") { // an import and an upload changed it
		t.Errorf("by document: %s", got)
	}
	p.Follow("#by-document a")
	p.Sees("#rows", "Копирование")
}

// exported reads the file with code that is not the portal's.
func exported(t *testing.T, admin client, format, query, language string) [][]string {
	answer := admin.do("GET", "/admin/audit."+format+"?"+query, "", "Accept-Language", language)
	if answer.Code != http.StatusOK || !strings.Contains(answer.Header().Get("Content-Disposition"), "audit."+format) {
		t.Fatalf("got %d, %v", answer.Code, answer.Header())
	}
	if format == "csv" {
		rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(answer.Body.Bytes(), []byte("\ufeff")))).ReadAll()
		must(t, err)
		return rows
	}
	book, err := excelize.OpenReader(answer.Body)
	must(t, err)
	defer book.Close()
	rows, err := book.GetRows(book.GetSheetName(0))
	must(t, err)
	for i, row := range rows {
		for j := range row {
			cell, _ := excelize.CoordinatesToCellName(j+1, i+1)
			if formula, err := book.GetCellFormula(book.GetSheetName(0), cell); err != nil || formula != "" {
				t.Errorf("%s has the formula %q (%v)", cell, formula, err)
			}
		}
	}
	return rows
}

func TestTheAuditExportIsWholeIsTextAndIsAudited(t *testing.T) {
	s := serve(t)
	admin, reader := clientOf(t, s, "admin"), clientOf(t, s, "reader")
	for range 70 {
		reader.do("GET", "/cards/=1+2", "")
	}
	must(t, s.RecordRefusal(archive.Caller{User: "reader"}, "/a\x07b", nil))
	for format, designation := range map[string]string{"csv": "'=1+2", "xlsx": "=1+2"} {
		rows := exported(t, admin, format, "user=reader&event=card", "en")
		column := slices.Index(rows[0], "Designation")
		if last := rows[len(rows)-1]; len(rows) != 71 || last[column] != designation || !slices.Contains(last, "Reading a card") || !slices.Contains(last, "refused") {
			t.Errorf("%s has %d rows, and ends with %q", format, len(rows), last)
		}
		rows = exported(t, admin, format, "event=refusal", "ru")
		if rows[0][0] != "Когда" || len(rows) != 2 || !slices.Contains(rows[1], "адрес: /a\ufffdb") {
			t.Errorf("%s in Russian: %q", format, rows)
		}
	}
	answered(t, admin.do("GET", "/admin/audit?event=audit-export&user=admin", ""), http.StatusOK, "format: CSV", "format: XLSX", "user: reader")
	answered(t, admin.do("GET", "/admin/audit.csv?from=yesterday", ""), http.StatusBadRequest)
}
