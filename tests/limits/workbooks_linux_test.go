package limits

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"strings"
	"testing"
)

// A part is a file in a workbook: a text that repeats, between two others.
type part struct {
	name, before, repeated string
	times                  int
	after                  string
}

// workbook adds 2 MiB that are not packed, so that the parts may unpack to 400 MiB.
func workbook(t *testing.T, parts ...part) string {
	var packed bytes.Buffer
	out := zip.NewWriter(&packed)
	out.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	for _, p := range append(parts, part{name: "padding", repeated: " ", times: 2 << 20}) {
		header := &zip.FileHeader{Name: p.name}
		if p.name != "padding" && p.times > 0 {
			header.Method = zip.Deflate
		}
		to, err := out.CreateHeader(header)
		must(t, err)
		_, err = io.WriteString(to, p.before+strings.Repeat(p.repeated, p.times)+p.after)
		must(t, err)
	}
	must(t, out.Close())
	return packed.String()
}

func TestWorkbooksThatAreSmallOnlyOnDisk(t *testing.T) {
	const header = `<row><c t="str"><v>designation</v></c><c t="str"><v>title</v></c><c t="str"><v>products</v></c></row>`
	xlsx := func(parts ...part) []part { // of two parts with one name, the later counts
		return append([]part{
			{name: "xl/workbook.xml", before: `<workbook><sheets><sheet name="S" id="a"/></sheets></workbook>`},
			{name: "xl/_rels/workbook.xml.rels", before: `<r><Relationship Id="a" Target="worksheets/sheet1.xml"/></r>`},
		}, parts...)
	}
	sheet := func(before, repeated string, times int) part {
		return part{"xl/worksheets/sheet1.xml", `<w><sheetData>` + before, repeated, times, `</sheetData></w>`}
	}
	oneText := func(bytes int) part {
		return part{"xl/sharedStrings.xml", `<sst><si><t>`, "x", bytes, `</t></si></sst>`}
	}
	ods := func(rows string) []part {
		return []part{{name: "content.xml", before: `<d><b><spreadsheet><table><table-row><table-cell><p>designation</p></table-cell></table-row>` + rows + `</table></spreadsheet></b></d>`}}
	}
	var manyParts []part
	for n := range 100_000 {
		manyParts = append(manyParts, part{name: fmt.Sprint(n)})
	}
	const long = `<row><c t="str"><v>X</v></c><c t="s"><v>0</v></c></row>`
	for name, c := range map[string]struct {
		parts  []part
		phrase string
	}{
		"styles":      {xlsx(part{"xl/styles.xml", `<s><cellXfs>`, `<xf/>`, 4 << 20, `</cellXfs></s>`}), "too many styles"},
		"sheets":      {xlsx(part{"xl/workbook.xml", `<w><sheets>`, `<sheet/>`, 4 << 20, `</sheets></w>`}), "too many sheets"},
		"nesting":     {xlsx(part{"xl/workbook.xml", ``, `<a>`, 8 << 20, ``}), "nested too deeply"},
		"parts":       {xlsx(manyParts...), "too many sheets, pictures or other parts"},
		"texts":       {xlsx(part{"xl/sharedStrings.xml", `<sst>`, `<si/>`, 17 << 20, `</sst>`}), "more than 16777216 different texts"},
		"merges":      {xlsx(sheet(header, `<mergeCell ref="A1:XFD9"/>`, 100_000)), "the merged areas of row 1 overlap"},
		"wide merge":  {xlsx(oneText(7<<20), sheet(header+long+`<mergeCell ref="B2:XFD2"/>`, "", 0)), "the row is longer than 8 MiB"},
		"long rows":   {xlsx(oneText(7<<20), sheet(header, long, 500)), "have more than 32 MiB together"},
		"long titles": {xlsx(oneText(7<<20), sheet("", long, 100)), "no column is headed"},
		"one card":    {xlsx(oneText(60<<10), sheet(header, long, 2000)), "too many rows have the designation X"},
		"ods rows":    {ods(`<table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="16000"><p>long text</p></table-cell></table-row>`), "have more than 32 MiB together"},
		"ods merges":  {ods(`<table-row number-rows-repeated="1000000">` + strings.Repeat(`<table-cell number-columns-spanned="2" value="1"/>`, 99) + `</table-row>`), "merged areas and cells in error"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := starter(t)
			write(t, dir, "table", workbook(t, c.parts...))
			expectRefused(t, capped(t, dir, "import", "table", "--label", "open"), c.phrase)
		})
	}
}
