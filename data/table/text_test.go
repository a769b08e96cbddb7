package table_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"dopusk/data/table"
)

const (
	top    = "Обозначение,Наименование,Листов\n"
	first  = "АБВГ.436234.001 СБ,Блок питания,2\n"
	second = "АБВГ.436234.002,\"Новый\nкорпус №1\",\n"
	plain  = top + first + second
)

var plainRows = [][]string{
	{"Обозначение", "Наименование", "Листов"},
	{"АБВГ.436234.001 СБ", "Блок питания", "2"},
	{"АБВГ.436234.002", "Новый\nкорпус №1", ""},
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	must(t, err)
	return encoded
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }
	for name, c := range map[string]struct{ content, note string }{
		"plain":             {plain, ""},
		"mark":              {"\ufeff" + plain, ""},
		"UTF-16LE":          {encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t")), "read as UTF-16LE"},
		"UTF-16BE":          {encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), plain), "read as UTF-16BE"},
		"UTF-16LE unmarked": {encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), plain), "read as UTF-16LE"},
		"UTF-16BE unmarked": {encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain), "read as UTF-16BE"},
		"UTF-32":            {encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain), "read as UTF-32LE"},
		"Windows":           {encode(t, charmap.Windows1251, swap(",", ";", "\n", "\r\n")), "read as Windows-1251"},
		"DOS":               {encode(t, charmap.CodePage866, plain+"\x1a"), "read as CP866"},
		"CR":                {swap("\n", "\r"), ""},
		"no last newline":   {strings.TrimSpace(plain), ""},
		"sep line":          {"\ufeffsep=|\r\n" + swap(",", "|"), ""},
		"sep line resaved":  {"\"sep=;\";;\n" + swap(",", ";"), ""},
		"title":             {"Опись, том 1, часть 2, \"А\n\n" + "\n" + strings.Replace(swap(",", ";"), "Листов", `"Листов"`, 1), "the header is on line 4"},
		"empty rows":        {"\n,,\n" + top + " \n" + first + ",,,,\n" + second + "\n\n", ""},
		"empty columns":     {strings.NewReplacer("Листов", "Листов,,", ",2\n", ",2,,\n").Replace(plain), ""},
		"trailing commas":   {top + strings.Replace(first, "\n", ",,\n", 1) + second, "some rows end in more separators"},
		"pages":             {"Опись\n" + top + "1,2,3\n" + first + "\fОпись\n" + strings.ToUpper(top) + "1,2,3\n" + second, "comes again"},
		"joined files":      {"\ufeff" + top + first + "\ufeff" + top + second, "comes again"},
		"stray spaces":      {swap(",", " \u00a0,\u200b ", "Блок ", "Бл\u00adок\u00a0"), ""},
		"decomposed":        {swap("й", "и\u0306"), ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := read(t, c.content, table.Options{})
			if r.want(t, plainRows); !strings.Contains(r.notes, c.note) || c.note == "" && r.notes != "" {
				t.Errorf("notes %q, want %q", r.notes, c.note)
			}
		})
	}
}

func TestEncodingInDoubt(t *testing.T) {
	windows, dos := encode(t, charmap.Windows1251, top+first), encode(t, charmap.CodePage866, first)
	koi := encode(t, charmap.KOI8R, top+first)
	for content, want := range map[string]string{
		top + windows:                        "2: the file mixes encodings: this line is not UTF-8, and line 1 is UTF-8",
		windows + dos:                        "3: the file mixes encodings: this line is CP866, and line 1 is Windows-1251",
		koi:                                  "1: this is not UTF-8, and the text does not show which code page it is: name it with --encoding",
		"designation,title\nA1,Gr\xf6\xdfe":  "2: this is not UTF-8, and",
		"designation,title\nA1,\xe0\xe1\xe2": "2: this is not UTF-8, and", // абв or рст
	} {
		read(t, content, table.Options{}).want(t, nil, want)
	}
	read(t, koi, table.Options{Encoding: "KOI8-R"}).want(t, plainRows[:2])
	read(t, "\ufeff"+plain, table.Options{Encoding: "cp866"}).want(t, plainRows)
	read(t, windows+first, table.Options{Encoding: "cp1251"}).want(t, plainRows[:2], "3:2: this is not windows-1251 text")
	read(t, top+dos+first, table.Options{Encoding: "utf-8"}).want(t, plainRows[:2], "2:2: this is not UTF-8 text")
}

func TestEncodingShownLate(t *testing.T) {
	content := "designation\n" + strings.Repeat("A1\n", 50_000) + "АБВГ.436234.001\n"
	for _, page := range []*charmap.Charmap{charmap.Windows1251, charmap.CodePage866} {
		r := read(t, encode(t, page, content), table.Options{})
		if len(r.rows) != 50_002 || r.rows[50_001][0] != "АБВГ.436234.001" {
			t.Errorf("%v: %d rows, problems %q", page, len(r.rows), r.problems)
		}
	}
}

func TestQuotesAndShapes(t *testing.T) {
	const unclosed = "2:2: the quote that opens this cell is not closed"
	last := []string{"A9", "x", "y"}
	for rows, c := range map[string]struct {
		cells   []string
		problem string
	}{
		`A1,Труба 1/2",2`:                {cells: []string{"A1", `Труба 1/2"`, "2"}},
		`A1,"Заря" ООО,2`:                {cells: []string{"A1", `"Заря" ООО`, "2"}},
		`A1,"a ""b"", c",""`:             {cells: []string{"A1", `a "b", c`, ""}},
		"A1,\"a, b\nc, d\",2":            {cells: []string{"A1", "a, b\nc, d", "2"}},
		"\"A1\",\"a,2\nA2,b\",2":         {cells: []string{"A1", "a,2\nA2,b", "2"}},
		"A1,Обозначение,2":               {cells: []string{"A1", "Обозначение", "2"}},
		`A1,"Труба,2`:                    {problem: unclosed},
		`A1,"Блок "А"",2`:                {problem: unclosed},
		"A1,\"Труба,2\nA2,\"b\",2":       {[]string{"A2", "b", "2"}, unclosed},
		"A1,\"Труба,2\nA2,Труба 1/2\",2": {[]string{"A2", `Труба 1/2"`, "2"}, "2:2: the quote that opens this cell is closed only on line 3"},
		"A1,a\x00,2":                     {problem: "2:2: this cell holds a zero byte"},
		"A1,a":                           {problem: "2: the row has 2 cells and the header 3"},
		"A1,a,b,2":                       {problem: "2: the row has 4 cells and the header 3"},
	} {
		want, problems := [][]string{plainRows[0], c.cells, last}, []string{}
		if c.cells == nil {
			want = [][]string{plainRows[0], last}
		}
		if c.problem != "" {
			problems = append(problems, c.problem)
		}
		t.Run(rows, func(t *testing.T) { read(t, top+rows+"\nA9,x,y", table.Options{}).want(t, want, problems...) })
	}
}

func TestSecondHeaderStops(t *testing.T) {
	read(t, top+first+"Листов,Обозначение,Наименование\n2,A1,a\n", table.Options{}).want(t, plainRows[:2], "3: this is a second header")
}

func FuzzRead(f *testing.F) {
	f.Add(plain)
	f.Add("sep=\"\ndesignation\"a\n\"\"\n")
	f.Fuzz(func(t *testing.T, content string) {
		r := read(t, content, table.Options{})
		for _, row := range r.rows {
			if len(row) != len(r.rows[0]) {
				t.Errorf("%q under %q", row, r.rows[0])
			}
		}
	})
}
