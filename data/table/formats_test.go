package table_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"dopusk/data/table"
)

func fixture(t testing.TB, name string) string {
	content, err := os.ReadFile("testdata/" + name)
	must(t, err)
	return string(content)
}

// The files are one workbook, as xlwt 1.3, Gnumeric 1.12 and LibreOffice 7.4 save it.
func TestWorkbooksOfOtherPrograms(t *testing.T) {
	for _, name := range []string{"xlwt.xls", "libreoffice.xls", "libreoffice.ods", "gnumeric.xls", "gnumeric.ods", "gnumeric-95.xls"} {
		t.Run(name, func(t *testing.T) {
			pipe, minus := `Труба 1/2" & <Ø> 𝛑`, "-7"
			switch name {
			case "gnumeric-95.xls": // what Windows-1251 lacks is lost
				pipe = `Труба 1/2" & <?> ?`
			case "gnumeric.ods":
				minus = "−7"
			}
			rows := [][]string{
				{"Обозначение", "Наименование", "Инв. №", "Дата", "Листов А4", "Листов А3", "Масса"},
				{"АБВГ.301111.001", "Корпус  литой\nс крышкой", "000042", "01.03.2024", "2", "2", "0.3"},
				{"АБВГ.301111.002", pipe, "007", "1999-12-31", minus, "", "2.50"},
				{"АБВГ.301111.003", pipe, "123456789012", "", "", "", "1234.56"},
				{"АБВГ.301111.004", "Плата печатная", strings.Repeat("x", 5000) + strings.Repeat("я", 6000), "", "", "", ""},
			}
			var problems []string
			if name != "xlwt.xls" { // which calculates no formulas
				rows = append(rows, []string{"АБВГ.301111.005", "Вал АБВГ.301111.005", "42", "", "", "", ""})
				problems = []string{"11:3: the cell C11 shows the error #DIV/0!"}
			}
			r := read(t, fixture(t, name), table.Options{})
			if r.want(t, rows, problems...); !strings.Contains(r.notes, "read the sheet \"Опись\"\nhidden rows are read like the others: 1 of them") {
				t.Errorf("notes %q", r.notes)
			}
		})
	}
}

func ods(t *testing.T, rows string) string {
	return zipped(t, map[string]string{"content.xml": `<document-content><body><spreadsheet><table name="S"><table-header-rows><table-row>` +
		odsCell("designation") + odsCell("n") + `</table-row></table-header-rows>` + rows + `</table></spreadsheet></body></document-content>`})
}

func odsCell(text string) string { return `<table-cell><p>` + text + `</p></table-cell>` }

func odsRow(cells ...string) string { return `<table-row>` + strings.Join(cells, "") + `</table-row>` }

func TestOpenDocumentCells(t *testing.T) {
	read(t, ods(t, `<table-row-group><table-row-group>`+
		odsRow(odsCell("A1"), `<table-cell><annotation><p>no</p></annotation><p>a<s c="2"/><a><span>b</span></a><tab/>c<line-break/>d</p></table-cell>`)+
		`</table-row-group></table-row-group><shapes><table>`+odsRow(odsCell("no"))+`</table></shapes>`+
		`<table-row number-rows-repeated="2"><table-cell number-columns-repeated="2" value-type="float" value="5"/></table-row>`+
		odsRow(odsCell("A2"), `<covered-table-cell><p>no</p></covered-table-cell><table-cell number-columns-repeated="16384"/>`)+
		odsRow(odsCell("A3"), `<table-cell formula="=1+1"/>`)+
		`<table-row number-rows-repeated="16777000"><table-cell/></table-row>`), table.Options{}).want(t,
		[][]string{{"designation", "n"}, {"A1", "a  b\tc\nd"}, {"5", "5"}, {"5", "5"}, {"A2", ""}}, "6:2: the formula in B6 has no stored value")
}

// xls wraps records in a compound file. One sector of its table serves a stream of up to 62 KiB.
func xls(stream []byte) string {
	const sector, none, end, tableSector = 512, 0xffffffff, 0xfffffffe, 0xfffffffd
	stream = append(slices.Clip(stream), make([]byte, max(4096-len(stream), -len(stream)&(sector-1)))...)
	file := bytes.Repeat([]byte{0xff}, 3*sector)
	put := func(at int, values ...uint32) {
		for i, v := range values {
			binary.LittleEndian.PutUint32(file[at+4*i:], v)
		}
	}
	put(0, 0xe011cfd0, 0xe11ab1a1, 0, 0, 0, 0, 0x3003e, 0x9fffe, 6, 0, 0, 1, 1, 0, 4096, end, 0, end, 0, 0)
	put(sector, tableSector, end)
	for n := 2; n < min(2+len(stream)/sector, sector/4); n++ {
		put(sector+4*n, uint32(n+1))
	}
	clear(file[2*sector:])
	put(2*sector+64, 5<<16, none, none, 1)
	put(2*sector+116, end)
	copy(file[2*sector+128:], "W\x00o\x00r\x00k\x00b\x00o\x00o\x00k\x00")
	put(2*sector+128+64, 2<<16|18, none, none, none)
	put(2*sector+128+116, 2, uint32(len(stream)))
	return string(file) + string(stream)
}

// rec is one record. An int takes two bytes.
func rec(kind int, values ...any) []byte {
	var data []byte
	for _, v := range values {
		if n, ok := v.(int); ok {
			data = binary.LittleEndian.AppendUint16(data, uint16(n))
		} else {
			data = append(data, v.(string)...)
		}
	}
	return append([]byte{byte(kind), byte(kind >> 8), byte(len(data)), byte(len(data) >> 8)}, data...)
}

const excel95, excel97 = 0x500, 0x600

func records(version int, globals []byte, cells ...[]byte) []byte {
	name := map[int]string{excel95: "\x01S", excel97: "\x01\x00S"}[version]
	bof, eof := rec(0x809, version, 5), rec(0x0a)
	start := len(bof) + len(globals) + len(rec(0x85, 0, 0, 0, name)) + len(eof)
	return slices.Concat(bof, globals, rec(0x85, start, 0, 0, name), eof, rec(0x809, version, 0x10), slices.Concat(cells...), eof)
}

func label(row, column int, text string) []byte {
	return rec(0x204, row, column, 0, len(text), "\x00", text)
}

func TestXLSRecords(t *testing.T) {
	shared := slices.Concat(rec(0xfc, 1, 0, 1, 0, 3, "\x00A1"), rec(0x3c, "\x01\x2f\x04")) // the text turns wide in its second piece
	chart := slices.Concat(rec(0x809, excel97, 0x20), label(1, 0, "no"), rec(0x0a))
	read(t, xls(records(excel97, shared,
		label(0, 0, "designation"), rec(0xfd, 1, 0, 0, 0, 0), label(2, 0, "A2"), label(3, 0, "A3"), chart, // by columns
		label(0, 1, "n"), rec(0x27e, 1, 1, 0, 1234<<2|3, 0), rec(0x205, 2, 1, 0, "\x01\x00"), rec(0x06, 3, 1, 0, 0, 0, 0, 0xffff),
	)), table.Options{}).want(t, [][]string{{"designation", "n"}, {"A1Я", "12.34"}, {"A2", "TRUE"}}, "4:2: the formula in B4 has no stored value")
}

func TestCodePageOfExcel95(t *testing.T) {
	book := func(globals []byte, text string) string {
		return xls(records(excel95, globals, rec(0x204, 0, 0, 0, 11, "designation"), rec(0x204, 1, 0, 0, len(text), text)))
	}
	const russian, german = "\xca\xee\xf0\xef\xf3\xf1 \xeb\xe8\xf2\xee\xe9", "Geh\xe4use"
	for _, stated := range [][]byte{nil, rec(0x42, 1251), rec(0x42, 1252)} {
		read(t, book(stated, russian), table.Options{}).want(t, [][]string{{"designation"}, {"Корпус литой"}})
	}
	read(t, book(nil, german), table.Options{}).want(t, nil, "this is an Excel 95 workbook, and its text does not show")
	read(t, book(nil, german), table.Options{Encoding: "windows-1252"}).want(t, [][]string{{"designation"}, {"Gehäuse"}})
}

func TestUnreadableWorkbooksSayWhy(t *testing.T) {
	sound := records(excel97, nil, label(0, 0, "designation"), label(1, 0, "A1"))
	whole := fixture(t, "libreoffice.xls")
	for _, c := range [][2]string{
		{xls(records(excel97, rec(0x2f, 1))), "the file needs a password"},
		{zipped(t, map[string]string{"content.xml": "?", "META-INF/manifest.xml": "<m><encryption-data/></m>"}), "the file needs a password"},
		{zipped(t, map[string]string{"mimetype": "", "encrypted-package": ""}), "the file needs a password"},
		{zipped(t, map[string]string{"content.xml": "<d><body><text><table/></text></body></d>"}), "this is a document, not a workbook"},
		{strings.Replace(xls(sound), "k\x00b", "d\x00D", 1), "this is a document, not a workbook"},
		{xls(rec(0x409, 0, 0x100)), "this is the format of Excel 4 or older"},
		{ods(t, `<table-row number-rows-repeated="2000000">`+odsCell("A")+`</table-row>`), "2: the sheet has more than 1048576 rows"},
		{ods(t, odsRow(odsCell(`<s c="99999999999"/>`))), "2: the row is longer than 8 MiB"},
		{xls(sound[:len(sound)-4]), "the workbook is damaged"},
		{whole[:len(whole)/2], "the workbook is damaged"},
		{ods(t, "<table-row>"), "the workbook is damaged"},
	} {
		read(t, c[0], table.Options{}).want(t, nil, c[1])
	}
}

func TestGuessedHeader(t *testing.T) {
	want := [][]string{{"Шифр", "Имя, отчество", "Год"}, {"A1", "a, b, c, d", "2024"}, {"A2", "", "2025"}}
	read(t, "Опись\nШифр;Имя, отчество;Год\nA1;a, b, c, d;2024\nA2;;2025\n", table.Options{Guess: true}).want(t, want)
	book := newBook(t, []any{"Опись"}, []any{"Шифр", "Имя, отчество", "Год"}, []any{"A1", "a, b, c, d", 2024}, []any{"A2", nil, 2025})
	must(t, book.MergeCell(sheet, "A1", "C1"))
	_, err := book.NewSheet("Пояснения")
	must(t, errors.Join(err, book.SetCellValue("Пояснения", "A1", "За год"), book.MoveSheet("Пояснения", sheet)))
	read(t, saved(t, book), table.Options{Guess: true}).want(t, want)
}

// A panic becomes a problem, for the sake of the libraries, so the fuzzers look for one in the message.
func expectNoPanic(t *testing.T, content string) {
	if problems := strings.Join(read(t, content, table.Options{Guess: true}).problems, "\n"); strings.Contains(problems, "runtime error") {
		t.Error(problems)
	}
}

func FuzzXLS(f *testing.F) {
	f.Add(records(excel95, rec(0x42, 1251), rec(0x204, 0, 0, 0, 2, "\xca\xee"), rec(0x203, 1, 0, 0, 0, 0, 0, 0x4045)))
	f.Add(records(excel97,
		slices.Concat(rec(0x41e, 164, 2, "\x0000"), rec(0xe0, 0, 0), rec(0xe0, 0, 164), rec(0xfc, 1, 0, 1, 0, 2, "\x08", 1, "A"), rec(0x3c, "\x00B", 0, 0)),
		label(0, 0, "designation"), rec(0xfd, 1, 0, 0, 0, 0), rec(0xbd, 2, 0, 1, 6, 0, 1, 10, 0, 1), rec(0xe5, 1, 1, 2, 0, 1),
		rec(0x06, 3, 0, 0, 0, 0, 0, 0xffff), rec(0x207, 1, "\x00x"), rec(0x205, 4, 0, 0, "\x07\x01")))
	f.Fuzz(func(t *testing.T, stream []byte) { expectNoPanic(t, xls(stream)) })
}

func FuzzCompoundFile(f *testing.F) {
	f.Add(xls(records(excel97, nil, label(0, 0, "designation"))))
	f.Fuzz(expectNoPanic)
}

func FuzzODS(f *testing.F) {
	f.Add(`<table-row number-rows-repeated="2" visibility="filter"><table-cell number-columns-spanned="2" number-rows-spanned="2"><p>a<s c="2"/></p></table-cell><covered-table-cell/></table-row>`)
	f.Add(`<table-rows>` + odsRow(`<table-cell number-columns-repeated="2" formula="=" value-type="error" value="1"/>`) + `</table-rows></table><table name="T">`)
	f.Fuzz(func(t *testing.T, rows string) { expectNoPanic(t, ods(t, rows)) })
}
