package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"dopusk/internal/message"
)

// A rawBook is a workbook by the XML of its parts.
type rawBook struct {
	rows, strings string
	codes         []string // styles from firstCustom on have these formats; a style below has the built-in format of its number
	date1904      bool
	moreSheets    string
}

const firstCustom = 60

func (b rawBook) zipped(t rapid.TB) []byte {
	var formats, styles strings.Builder
	for i, code := range b.codes {
		fmt.Fprintf(&formats, `<numFmt numFmtId="%d" formatCode="%s"/>`, firstCustom+i, escapeXML(code))
	}
	for id := range firstCustom + len(b.codes) {
		fmt.Fprintf(&styles, `<xf numFmtId="%d"/>`, id)
	}
	styles.WriteString(`<xf/>`)
	space := ` xmlns="` + excelize.NameSpaceSpreadSheet.Value + `" xmlns:r="` + excelize.SourceRelationship.Value + `">`
	link := `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="%s" Target="%s"/></Relationships>`
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range map[string]string{
		"_rels/.rels":              fmt.Sprintf(link, excelize.SourceRelationshipOfficeDocument, workbookPart),
		workbookLinksPart:          fmt.Sprintf(link, excelize.SourceRelationshipWorkSheet, "worksheets/sheet1.xml"),
		workbookPart:               fmt.Sprintf(`<workbook%s<workbookPr date1904="%t"/><sheets><sheet name="S" r:id="a"/>%s</sheets></workbook>`, space, b.date1904, b.moreSheets),
		"xl/styles.xml":            `<styleSheet` + space + `<numFmts>` + formats.String() + `</numFmts><cellXfs>` + styles.String() + `</cellXfs></styleSheet>`,
		"xl/sharedStrings.xml":     `<sst` + space + b.strings + `</sst>`,
		"xl/worksheets/sheet1.xml": `<worksheet` + space + `<sheetData>` + b.rows + `</sheetData></worksheet>`,
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(part, text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

// ourRows reads a sheet to its end or to its first fatal problem. No cell is cleaned.
func ourRows(t *testing.T, content []byte, options Options) (rows [][]string, err error) {
	s, err := openBook(t.Context(), io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), options, func(message.Key, ...any) {})
	if err != nil {
		return nil, err
	}
	defer s.close()
	for {
		r := s.next()
		if p, ok := errors.AsType[Problem](r.err); r.ended() {
			return rows, nil
		} else if r.err != nil && (!ok || p.Fatal) {
			return rows, r.err
		}
		rows = append(rows, r.Cells)
	}
}

func libraryRows(content []byte, sheet string) (all [][]string, err error) {
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{ShortDatePattern: shortDate})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	rows, err := book.Rows(sheet)
	for err == nil && rows.Next() {
		var cells []string
		cells, err = rows.Columns()
		all = append(all, trimEnd(cells))
	}
	return all, err
}

var (
	codes = []string{
		"General", "0", "@", "000000", "0.000", `#,##0.00\ "₽";[Red]\-#,##0.00`, "yyyy-mm-dd", `[$-419]d\ mmmm\ yyyy`, "[h]:mm", "0%",
		`"№ "@`, `@"/"@`, `0;0;0;"text"`, ";;;", `_-* #,##0_-;\-* #,##0_-;_-* "-"_-;_-@_-`, "",
	}
	someText = rapid.Custom(func(t *rapid.T) string {
		return strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{
			"Чертёж", "007", " ", "\r\n", "&amp;", "&#1071;", "<![CDATA[<b>]]>", "<!-- -->", "<i>no</i>", "_x000D_", "_x005F_", "x0041_", "_xD83D_", "_x", anyText,
		}), 0, 3).Draw(t, "text"), "")
	})
	someString = rapid.Custom(func(t *rapid.T) string {
		form := rapid.SampledFrom([]string{
			`<t>%s%s</t>`, `<t xml:space="preserve">%s</t><rPh sb="0" eb="1"><t>%s</t></rPh>`, `<r><rPr><b/></rPr><t>%s</t></r> <r><t>%s</t></r>`, `<t>%s</t><r><t>%s</t></r><r/>`,
		}).Draw(t, "form")
		return fmt.Sprintf(form, someText.Draw(t, "a"), someText.Draw(t, "b"))
	})
	someValue = rapid.OneOf( // no whole number of 12 to 15 digits, of which the library drops some
		rapid.StringMatching(`[0-3]`), rapid.StringMatching(`[0-9]{1,11}|[0-9]{16,18}`), rapid.StringMatching(`-?[0-9]{1,5}\.[0-9]{1,17}(E-?[0-9])?`), someText,
		rapid.SampledFrom([]string{" 1 ", "-1", "45352", "2024-03-01T10:00:00Z", "2024-03-01", "#N/A"}),
	)
	someCell = rapid.Custom(func(t *rapid.T) string { // without its start
		kind := rapid.SampledFrom([]string{"", ` t="n"`, ` t="s"`, ` t="inlineStr"`, ` t="str"`, ` t="b"`, ` t="d"`, ` t="e"`, ` t="other"`}).Draw(t, "kind")
		style := rapid.OneOf(rapid.IntRange(-1, firstCustom), rapid.IntRange(firstCustom, firstCustom+len(codes)+1), rapid.SampledFrom([]int{1, textFormat})).Draw(t, "style")
		value, inline := `<v>`+someValue.Draw(t, "value")+`</v>`, `<is>`+someString.Draw(t, "inline")+`</is>`
		inside := rapid.SampledFrom([]string{value, `<f>A1</f>` + value, inline, value + inline, ""}).Draw(t, "inside")
		return fmt.Sprintf(`%s s="%d">%s</c>`, kind, style, inside)
	})
)

func someBook(t *rapid.T) rawBook {
	b := rawBook{codes: codes, date1904: rapid.Bool().Draw(t, "1904")}
	for _, s := range rapid.SliceOfN(someString, 0, 4).Draw(t, "strings") {
		b.strings += `<si>` + s + `</si>`
	}
	row := 0
	for _, cells := range rapid.SliceOfN(rapid.SliceOfN(someCell, 0, 30), 1, 8).Draw(t, "rows") {
		if gap := rapid.IntRange(0, 3).Draw(t, "row gap"); gap == 0 {
			row, b.rows = row+1, b.rows+`<row>`
		} else {
			row, b.rows = row+gap, b.rows+fmt.Sprintf(`<row r="%d">`, row+gap)
		}
		column := 0
		for _, cell := range cells {
			gap := rapid.SampledFrom([]int{0, 1, 2, 200}).Draw(t, "gap")
			column, b.rows = column+max(gap, 1), b.rows+`<c`
			if name, _ := excelize.CoordinatesToCellName(column, row); gap > 0 {
				b.rows += ` r="` + name + `"`
			}
			b.rows += cell
		}
		b.rows += `</row>`
	}
	return b
}

func TestCellsAreTheLibrarys(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		content := someBook(r).zipped(r)
		want, wantErr := libraryRows(content, "S")
		got, err := ourRows(t, content, Options{})
		if err = errors.Join(err, wantErr); err != nil {
			r.Fatal(err)
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
			r.Fatalf("rows (-library +ours):\n%s", diff)
		}
	})
}

// A panic becomes a problem, for the sake of the library, so the fuzzer looks for one in the message.
func FuzzSheet(f *testing.F) {
	for seed := range 8 {
		b := rapid.Custom(someBook).Example(seed)
		f.Add(b.rows[:min(len(b.rows), strings.Index(b.rows, `</row>`)+len(`</row>`))], b.strings)
	}
	f.Add(`<row><c t="s"><v>0</v></c></row></sheetData><mergeCell ref="A1:B2"/><sheetData>`, `<si><t>a</t></si>`)
	f.Fuzz(func(t *testing.T, rows, shared string) {
		got, err := ourRows(t, rawBook{rows: rows, strings: shared, codes: codes}.zipped(t), Options{})
		if _, ok := errors.AsType[Problem](err); err != nil && (!ok || strings.Contains(err.Error(), "runtime error")) {
			t.Errorf("the error is not about the file: %v", err)
		}
		for _, cells := range got {
			if len(cells) > excelize.MaxColumns {
				t.Errorf("a row of %d cells", len(cells))
			}
		}
	})
}

func TestStringsBeyondMemory(t *testing.T) {
	var b rawBook
	var want [][]string
	for i := range maxStringsInMemory>>20 + 2 {
		text := strings.Repeat(string(rune('a'+i)), 1<<20-i)
		b.strings += `<si><t>` + text + `</t></si><si/>`
		b.rows = fmt.Sprintf(`<row><c t="s"><v>%d</v></c><c t="s"><v>%d</v></c></row>`, 2*i+1, 2*i) + b.rows
		want = append([][]string{{"", text}}, want...)
	}
	content, scratch := b.zipped(t), t.TempDir()
	if got, err := ourRows(t, content, Options{Scratch: scratch}); err != nil || !cmp.Equal(got, want) {
		t.Errorf("%d rows that are not those of the file, %v", len(got), err)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("temporary files are left: %v", left)
	}
	if _, err := ourRows(t, content, Options{Scratch: scratch + "/missing"}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("with no folder for the strings: %v", err)
	}
}

func TestCraftedSheetsAreRefused(t *testing.T) {
	long := strings.Repeat("x", 1<<20)
	repeating := []string{strings.Repeat(`@"-"`, 20)}
	for _, c := range []struct {
		book rawBook
		want string
	}{
		{rawBook{strings: `<si><t>` + long + `</t></si>`, rows: `<row>` + strings.Repeat(`<c t="s"><v>0</v></c>`, 9) + `</row>`}, "1: the row is longer than 8 MiB"},
		{rawBook{codes: repeating, rows: `<row><c s="60" t="inlineStr"><v>` + long + `</v></c></row>`}, "1: the row is longer than 8 MiB"},
		{rawBook{codes: repeating, rows: `<row><c s="60"><v>` + long + `</v></c></row>`}, "1: the row is longer than 8 MiB"},
		{rawBook{strings: `<si>` + strings.Repeat(`<r><t>`+long+`</t></r>`, 9) + `</si>`}, "a tag or a text is longer than 8 MiB"},
		{rawBook{strings: `<si><t>a</si>`}, "xl/sharedStrings.xml, near byte"},
		{rawBook{rows: `<row>` + strings.Repeat(`<c/>`, excelize.MaxColumns+1) + `</row>`}, "row 1 has more than 16384 cells"},
		{rawBook{rows: `<row><c r="B1"/><c r="A1"/></row>`}, "the cells of row 1 are out of order"},
		{rawBook{rows: `<row><c r="A1048577"/></row>`}, "the workbook is damaged"},
		{rawBook{rows: `<row/><c><v>1</v></c>`}, "a cell after row 1 is in no row"},
		{rawBook{rows: `<row><row/></row>`}, "row 1 has another row inside it"},
		{rawBook{moreSheets: `<sheet name="T" r:id="a"/>`}, "two sheets are both stored in xl/worksheets/sheet1.xml"},
	} {
		if _, err := ourRows(t, c.book.zipped(t), Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want %q", err, c.want)
		}
	}
}
