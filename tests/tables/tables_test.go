// Package tables_test takes tables into a real archive, and out again.
package tables_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"

	"dopusk/data/example"
	"dopusk/data/table"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

func start(t *testing.T) *site.Site {
	return site.Start(t, archive.Options{Rules: site.Folder(t, example.Starter())})
}

func cards(t *testing.T, s *site.Site) []archive.Card {
	t.Helper()
	return site.Decode[struct{ Cards []archive.Card }](t, s.User("admin").Get("/v1/cards?limit=1000")).Cards
}

func load(t *testing.T, s *site.Site, text string, options archive.ImportOptions) archive.ImportReport {
	t.Helper()
	report, err := s.Import(t.Context(), strings.NewReader(text), options, nil)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func export(t *testing.T, s *site.Site, format table.Format) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := s.Export(t.Context(), &out, format, nil); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func same[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestLabelInFirstColumnAfterMark(t *testing.T) {
	s := start(t)
	load(t, s, "\ufefflabel,designation\nsecret,АБВГ.436234.001\n", archive.ImportOptions{Label: "open"})
	same(t, "secret", cards(t, s)[0].Label)
}

func TestOldIndexGivesTheCleanCards(t *testing.T) {
	clean, old := start(t), start(t)
	clean.Fill([]byte("designation,title,products,label,Инв. №\nАБВГ.436234.001 СБ,\"Труба 1/2\"\"\",meter,secret,007\nАБВГ.436234.002,Корпус,,open,\n"))
	const page = "Опись;;;;;;\r\n;ОБОЗНАЧЕНИЕ ;Наименование;Изделие;Гpиф;Инв.\u00a0№;\r\n;1;2;3;4;5;\r\n" // with a Latin p
	text, err := charmap.Windows1251.NewEncoder().String(
		page + ";АБВГ.436234.001\u00a0СБ;Труба 1/2\";Example Meter;Secret;007;\r\n;;;;;;\r\n" + page + ";АБВГ.436234.002; Корпус;;;;\r\n")
	if err != nil {
		t.Fatal(err)
	}
	report := load(t, old, text, archive.ImportOptions{Label: "open"})
	same(t, "read as Windows-1251", report.Notes[0])
	same(t, 2, report.Rows)
	same(t, cards(t, clean), cards(t, old))
}

func TestReportCounts(t *testing.T) {
	s := start(t)
	s.Fill([]byte("designation,title,label\nАБВГ.436234.001,a,open\nАБВГ.436234.002,b,open\n"))
	const text = "designation,title\nабвг.436234.001,a\nабвг.436234.002,c\nабвг.436234.003сб,d\nSCAN-17,e\n"
	want := archive.ImportReport{Accepted: true, Rows: 4, New: 2, Changed: 1, Unchanged: 1, Repaired: 2, Unclassified: 1}
	same(t, want, load(t, s, text, archive.ImportOptions{Label: "open", DryRun: true}))
	same(t, want, load(t, s, text, archive.ImportOptions{Label: "open"}))
}

func TestWarningsAreCapped(t *testing.T) {
	text := "АБВГ.436234.999,open\ndesignation,label\n"
	for i := range 150 {
		text += fmt.Sprintf("АБВГ.436234.%03d СБ копия,open\n", i)
	}
	report := start(t).Fill([]byte(text))
	same(t, []int{150, 151, 100}, []int{report.New, report.Warned, len(report.Warnings)})
	same(t, "1:1: this looks like a card, but it stands above the header and is passed over", report.Warnings[0].Error())
	same(t, `3:1: "копия" follows the designation АБВГ.436234.000 СБ, and stays a part of it`, report.Warnings[1].Error())
}

func TestRefusals(t *testing.T) {
	s := start(t)
	s.Fill([]byte("designation,label,Note,NOTE\nA1,open,a,b\n"))
	before := cards(t, s)
	for text, want := range map[string]string{
		"designation,note\nA1,c":                     `2:2: the stored card has the fields "NOTE" and "Note": spell the header as one of them`,
		"designation,Note,Note\nA1,c,d":              `1:3: "Note" means the same as "Note" in column 2: rename one of them`,
		"designation,as_typed\nA1,A2":                `2:2: "A2" is no spelling of A1: empty this cell`,
		"designation,title\nA2,a\nИтого: 1,":         `3:1: "Итого: 1" is a total, not a designation: delete the row`,
		"designation,,title\nA2,a,b":                 `2:2: this cell has a value, but its column has no header to keep it under`,
		"designation,title\nA2,a\ntitle,designation": `3: this is a second header, unlike the one on line 1: give each table a file or a sheet of its own`,
	} {
		report := load(t, s, text, archive.ImportOptions{Label: "open", SkipBad: strings.Contains(want, "second header")})
		if report.Accepted || len(report.Problems) != 1 || report.Problems[0].Error() != want {
			t.Errorf("%q: %+v, want %s", text, report, want)
		}
	}
	same(t, before, cards(t, s))
}

func TestExportReadsBack(t *testing.T) {
	s := start(t)
	s.Fill([]byte("designation,title,products,label,type,section,class,Листов\n" +
		"абвг.436234.001сб,\"Блок, \"\"А\"\"\nлист 2\",meter,secret,,,,007\n" +
		"АБВГ.411181.001 РЭ,=1+1,,open,Э3,power,software,-\n" +
		"SCAN-17,,meter|psu,internal,,,,\n"))
	s.Fill([]byte("designation,label,ЛИСТОВ\nАБВГ.436234.002,open,@3\n"))
	want := cards(t, s)
	titles := []string{}
	for _, card := range want {
		titles = append(titles, card.Title)
	}
	if !slices.Contains(titles, "Блок, \"А\"\nлист 2") || !slices.Contains(titles, "=1+1") {
		t.Fatalf("titles %q", titles)
	}
	for _, format := range []table.Format{table.CSV, table.XLSX} {
		file, empty := export(t, s, format), start(t)
		same(t, archive.ImportReport{Accepted: true, Rows: 4, Unchanged: 4}, s.Fill(file))
		empty.Fill(file)
		same(t, want, cards(t, empty))
	}
}

func TestExampleReadsBack(t *testing.T) {
	s := site.Example(t)
	empty := site.Start(t, archive.Options{Rules: s.Options.Rules})
	report := empty.Fill(export(t, s, table.XLSX))
	same(t, string(export(t, s, table.CSV)), string(export(t, empty, table.CSV)))
	same(t, report.New, s.Fill(export(t, s, table.CSV)).Unchanged)
}

// A writerFunc lets a test act while an export waits for its reader.
type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestImportGoesOnWhileAnExportIsRead(t *testing.T) {
	s := start(t)
	s.Fill([]byte("designation,label\nA1,open\n"))
	var out strings.Builder
	count, err := s.Export(t.Context(), writerFunc(func(p []byte) (int, error) {
		s.Fill([]byte("designation,label\nA2,open\n"))
		return out.Write(p)
	}), table.CSV, nil)
	if err != nil || count != 1 {
		t.Fatal(count, err)
	}
	same(t, "\ufeffdesignation,title,products,label,type,section,class\r\nA1,,,open,,,\r\n", out.String())
}

func TestExactNameOfAFieldWins(t *testing.T) {
	s := start(t)
	load(t, s, "designation,Note,NOTE\nX-1,a,b\n", archive.ImportOptions{Label: "open"})
	for i := range 20 { // a map's order must not decide
		s.User("admin").Do("PATCH", "/v1/cards/X-1", fmt.Sprintf(`{"fields":{"Note":"%d"}}`, i))
		same(t, map[string]string{"Note": fmt.Sprint(i), "NOTE": "b"}, cards(t, s)[0].Fields)
	}
	_, err := s.Edit(t.Context(), archive.Caller{User: "admin"}, archive.Target{Designation: "X-1"}, archive.Draft{Fields: &map[string]string{"note": "c"}})
	same(t, `the card has the fields "NOTE" and "Note": spell the name as one of them`, fmt.Sprint(err))
}
