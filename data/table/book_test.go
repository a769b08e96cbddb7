package table_test

import (
	"archive/zip"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"dopusk/data/table"
)

const sheet = "Sheet1"

func newBook(t *testing.T, rows ...[]any) *excelize.File {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range rows {
		must(t, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
	return book
}

func saved(t *testing.T, book *excelize.File) string {
	t.Helper()
	content, err := book.WriteToBuffer()
	must(t, err)
	return content.String()
}

func zipped(t *testing.T, files map[string]string) string {
	t.Helper()
	var content strings.Builder
	archive := zip.NewWriter(&content)
	for name, text := range files {
		file, err := archive.Create(name)
		must(t, err)
		_, err = io.WriteString(file, text)
		must(t, err)
	}
	must(t, archive.Close())
	return content.String()
}

// withSheet is a workbook with the header A1:B1 and then this XML, which the library would not write.
func withSheet(t *testing.T, rest string) string {
	t.Helper()
	content := saved(t, newBook(t))
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	must(t, err)
	files := map[string]string{}
	for _, file := range archive.File {
		part, err := file.Open()
		must(t, err)
		text, err := io.ReadAll(part)
		must(t, err)
		files[file.Name] = string(text)
	}
	files["xl/worksheets/sheet1.xml"] = `<worksheet><sheetData><row>` + textCell("designation") + textCell("n") + `</row>` + rest
	return zipped(t, files)
}

func textCell(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }

func TestValuesAsShown(t *testing.T) {
	book := newBook(t, []any{"designation", "a", "b", "c", "d", "e", "f"}, []any{"007", 42, 45352, 45352, 0.30000000000000004, 2.5, 460123456789012})
	for cell, style := range map[string]*excelize.Style{
		"B2": {CustomNumFmt: new("000000")}, "C2": {NumFmt: 14}, "D2": {CustomNumFmt: new("yyyy-mm-dd")}, "F2": {NumFmt: 2},
	} {
		id, err := book.NewStyle(style)
		must(t, err)
		must(t, book.SetCellStyle(sheet, cell, cell, id))
	}
	read(t, saved(t, book), table.Options{}).want(t, [][]string{
		{"designation", "a", "b", "c", "d", "e", "f"}, {"007", "000042", "01.03.2024", "2024-03-01", "0.3", "2.50", "460123456789012"},
	})
}

func TestMergedCells(t *testing.T) {
	book := newBook(t,
		[]any{"Опись"},
		[]any{nil, "Обозначение", "Изделие", nil, "Листов"},
		[]any{nil, nil, nil, nil, "А4", "А3"},
		[]any{nil, "A1", "psu", nil, 1, 2},
		[]any{nil, "A2"},
		[]any{"Детали"},
		[]any{nil, "A3"},
	)
	for _, area := range []string{"A1:F1", "B2:B3", "C2:D3", "E2:F2", "C4:D5", "A6:F6"} {
		from, to, _ := strings.Cut(area, ":")
		must(t, book.MergeCell(sheet, from, to))
	}
	read(t, saved(t, book), table.Options{}).want(t, [][]string{
		{"", "Обозначение", "Изделие", "", "Листов А4", "Листов А3"},
		{"", "A1", "psu", "", "1", "2"},
		{"", "A2", "psu", "", "", ""},
		{"", "A3", "", "", "", ""},
	}, `6:2: "Детали" is merged across columns`)
}

func TestFormulas(t *testing.T) {
	rows := ""
	for i, cell := range []string{
		`<c><f>1+1</f><v>2</v></c>`, `<c t="str"><f>""</f><v/></c>`, textCell("#N/A"),
		`<c><f>1+1</f></c>`, `<c><f>1+1</f><v/></c>`, `<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`, ``,
	} {
		rows += `<row hidden="1">` + textCell(fmt.Sprint("A", i)) + cell + `</row>`
	}
	r := read(t, withSheet(t, rows+`</sheetData><mergeCells><mergeCell ref="B7:B8"/></mergeCells></worksheet>`), table.Options{})
	r.want(t, [][]string{{"designation", "n"}, {"A0", "2"}, {"A1", ""}, {"A2", "#N/A"}},
		"5:2: the formula in B5 has no stored value", "6:2: the formula in B6 has no stored value",
		"7:2: the cell B7 shows the error #DIV/0!", "8:2: the cell B8 shows the error #DIV/0!")
	if r.notes != "hidden rows are read like the others: 7 of them" {
		t.Errorf("notes %q", r.notes)
	}
}

func TestBrokenSheetLosesNoRowSilently(t *testing.T) {
	for _, rest := range []string{
		`<row>` + textCell("A1") + `</row><row><c`,
		`<row r="5"/><row r="3">` + textCell("A1") + `</row></sheetData></worksheet>`,
	} {
		read(t, withSheet(t, rest), table.Options{}).want(t, nil, "the workbook is damaged")
	}
}

func TestLargeSheetLeavesNoFiles(t *testing.T) {
	row := `<row>` + textCell("A1") + textCell(strings.Repeat("x", 1000)) + `</row>`
	told := false
	r := read(t, withSheet(t, strings.Repeat(row, 5000)+`</sheetData></worksheet>`), table.Options{
		Surveyed: func(done, total int64) { told = done <= total },
	})
	if len(r.rows) != 5001 || r.problems != nil || !told {
		t.Errorf("%d rows, problems %q, progress told: %v", len(r.rows), r.problems, told)
	}
}

func TestUnzippedSizeIsBounded(t *testing.T) {
	for name, size := range map[string]uint64{"xl/worksheets/sheet1.xml": 5 << 30, "xl/media/image1.png": 300 << 20} {
		var content strings.Builder
		archive := zip.NewWriter(&content)
		for _, header := range []*zip.FileHeader{{Name: "xl/workbook.xml"}, {Name: name, UncompressedSize64: size}} {
			_, err := archive.CreateRaw(header)
			must(t, err)
		}
		must(t, archive.Close())
		read(t, content.String(), table.Options{}).want(t, nil, "the workbook is too large unpacked")
	}
}

func TestChoiceOfSheet(t *testing.T) {
	book := newBook(t, []any{"Пояснения"})
	add := func(name, header string) string {
		_, err := book.NewSheet(name)
		must(t, err)
		must(t, book.SetSheetCol(name, "A3", &[]string{header, name}))
		return saved(t, book)
	}
	read(t, add("Итоги", "Год"), table.Options{}).want(t, nil, "no column is headed `designation` or `обозначение` on any of the sheets \"Sheet1\", \"Итоги\"")
	r := read(t, add("Том 1", "designation"), table.Options{})
	if r.want(t, [][]string{{"designation"}, {"Том 1"}}); r.notes != `read the sheet "Том 1"` {
		t.Errorf("notes %q", r.notes)
	}
	both := add("Том 2", "designation")
	read(t, both, table.Options{}).want(t, nil, `the sheets "Том 1", "Том 2" each have a table: choose one with --sheet`)
	read(t, both, table.Options{Sheet: "том 2"}).want(t, [][]string{{"designation"}, {"Том 2"}})
	read(t, plain, table.Options{Sheet: "Том 2"}).want(t, nil, "this is a text file, which has no sheets")
}
