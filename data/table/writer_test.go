package table_test

import (
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"dopusk/data/table"
)

func write(t *testing.T, format table.Format, rows ...[]string) (string, error) {
	var out strings.Builder
	err := table.Write(&out, format, t.TempDir(), func(row func([]string) error) (err error) {
		for i := 0; i < len(rows) && err == nil; i++ {
			err = row(rows[i])
		}
		return err
	})
	return out.String(), err
}

func TestWrittenCellsReadBack(t *testing.T) {
	piece := rapid.SampledFrom([]string{
		"a", "я", "1", ",", ";", "\t", `"`, "'", "=", "+", "-", "@", " ", "\n", "\r", "\u00a0", "\u200b", "\u2060", "\ufeff",
		"и\u0306", "_x000D_", "<&>", "😀", "обозначение",
	})
	for _, format := range []table.Format{table.CSV, table.XLSX} {
		rapid.Check(t, func(r *rapid.T) {
			rows := [][]string{{"designation", "a", "b"}}
			cell := func() string { return strings.Join(rapid.SliceOfN(piece, 0, 6).Draw(r, "cell"), "") }
			for range 20 {
				rows = append(rows, []string{"A1", cell(), cell()})
			}
			content, err := write(t, format, rows...)
			must(t, err)
			got := read(t, content, table.Options{})
			if diff := cmp.Diff(rows, got.rows); diff != "" {
				r.Fatalf("%s: problems %q, rows (-want +got):\n%s", format, got.problems, diff)
			}
		})
	}
}

func TestFormulasStayText(t *testing.T) {
	row := []string{"=1+1", "+7", "-2", "@a", "'=b", "'c'", "007"}
	content, err := write(t, table.CSV, row)
	if want := "\ufeff'=1+1,'+7,'-2,'@a,''=b,'c',007\r\n"; err != nil || content != want {
		t.Errorf("%q, %v; want %q", content, err, want)
	}
	content, err = write(t, table.XLSX, row)
	must(t, err)
	book, err := excelize.OpenReader(strings.NewReader(content))
	must(t, err)
	value, _ := book.GetCellValue(sheet, "A1")
	if kind, _ := book.GetCellType(sheet, "A1"); value != "=1+1" || kind != excelize.CellTypeInlineString {
		t.Errorf("%q of type %v", value, kind)
	}
}

func TestWorkbookLimits(t *testing.T) {
	longest := strings.Repeat("я", excelize.TotalCellChars)
	content, err := write(t, table.XLSX, []string{"designation", longest})
	must(t, err)
	read(t, content, table.Options{}).want(t, [][]string{{"designation", longest}})

	for want, rows := range map[string][][]string{
		"32767 characters, and column 2 of A1": {{"A1", longest + "я"}},
		"control character in column 2 of A1":  {{"A1", "\x01"}},
		"16384 columns":                        {make([]string, excelize.MaxColumns+1)},
		"1048576 rows":                         append([][]string{{"a"}}, make([][]string, excelize.TotalRows)...),
	} {
		if content, err := write(t, table.XLSX, rows...); content != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d bytes and %v, want an error with %q", len(content), err, want)
		}
	}
	if table.Write(io.Discard, "pdf", "", nil) == nil {
		t.Error("an unknown format was taken")
	}
}
