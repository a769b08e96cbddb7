package classify

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Each row is: as typed | normal form | system | base | execution | code | rest.
const readings = `
АБВГ.468332.001            | АБВГ.468332.001          | eskd | АБВГ.468332.001
абвг 468332.001-01сб       | АБВГ.468332.001-01 СБ    | eskd | АБВГ.468332.001 | 01 | СБ
АБВГ,468332.001 – 01.05 Сб | АБВГ.468332.001-01.05 СБ | eskd | АБВГ.468332.001 | 01.05 | СБ
АБВО468332.ОО1ЗИ           | АБВО.468332.001 ЗИ       | eskd | АБВО.468332.001 | | ЗИ
АБВ.46833З.001-01ЗИ-O      | АБВ.468333.001-01 ЗИ-О   | eskd | АБВ.468333.001 | 01 | ЗИ
12345678.468332.001 РЭ1-ЛУ | 12345678.468332.001 РЭ1-ЛУ | eskd | 12345678.468332.001 | | РЭ
АБВГ.468332.001 УЛ         | АБВГ.468332.001-УЛ       | eskd | АБВГ.468332.001
MEKB.413411.002 PЭ         | МЕКВ.413411.002 РЭ       | eskd | МЕКВ.413411.002 | | РЭ
ТRЕI.421457.001 ПC         | TREI.421457.001 ПС       | eskd | TREI.421457.001 | | ПС
ПАКБ.436122.800ПЭЗ         | ПАКБ.436122.800 ПЭ3      | eskd | ПАКБ.436122.800 | | ПЭ3
АБВГ.468332.001 Ф0         | АБВГ.468332.001 ФО       | eskd | АБВГ.468332.001 | | ФО
АБВГ.468332.001 3И         | АБВГ.468332.001 ЗИ       | eskd | АБВГ.468332.001 | | ЗИ
АБВГ.468332.001 ПЗ         | АБВГ.468332.001 ПЗ       | eskd | АБВГ.468332.001 | | ПЗ
АБВГ.468332.001 П3         | АБВГ.468332.001 П3       | eskd | АБВГ.468332.001 | | П3
АБВГ.468332.001 В0         | АБВГ.468332.001 В0       | eskd | АБВГ.468332.001 | | В0
АБВГ.468332.001 С6         | АБВГ.468332.001 С6       | eskd | АБВГ.468332.001 | | С6
АБВГ.468332.001 ДО         | АБВГ.468332.001 ДО       | eskd | АБВГ.468332.001 | | ДО
АБВГ.468332.001 Э3.1       | АБВГ.468332.001 Э3.1     | eskd | АБВГ.468332.001 | | Э3
АБВГ.468332.001 ПСа        | АБВГ.468332.001 ПС-А     | eskd | АБВГ.468332.001 | | ПС
АБВГ.468332.001 SB         | АБВГ.468332.001 SB       | eskd | АБВГ.468332.001 | | SB
АБВГ.468332.001_СБ.pdf     | АБВГ.468332.001 СБ.PDF   | eskd | АБВГ.468332.001 | | СБ | .pdf
АБВГ.468332.001 СБ.001     | АБВГ.468332.001 СБ.001   | eskd | АБВГ.468332.001 | | СБ | .001
АБВГ.468332.001.m3d        | АБВГ.468332.001.M3D      | eskd | АБВГ.468332.001 | | | .m3d
АБВГ.468332.001 изм.2      | АБВГ.468332.001 ИЗМ.2    | eskd | АБВГ.468332.001 | | | изм.2
АБВГ.741124.011 Вал        | АБВГ.741124.011 ВАЛ      | eskd | АБВГ.741124.011 | | | Вал
ЕИУС.468351.101 ТУ изм.2.pdf | ЕИУС.468351.101 ТУ ИЗМ.2.PDF | eskd | ЕИУС.468351.101 | | ТУ | изм.2.pdf
ТУРБ.468332.001            | ТУРБ.468332.001          | eskd | ТУРБ.468332.001
PP 3.059.004-01ЭЗ          | РР3.059.004-01 Э3        | old | РР3.059.004 | 01 | Э3
5K1.550.153 ДП             | 5К1.550.153 ДП           | old | 5К1.550.153 | | ДП
ЫРО.737.001ТУ              | ЫР0.737.001 ТУ           | old | ЫР0.737.001 | | ТУ
бК0.347.082 ТУ1            | БК0.347.082 ТУ1          | old | БК0.347.082 | | ТУ
2.791.026 ТО2              | 2.791.026 ТО2            | old | 2.791.026 | | ТО
ЗПБ.349.019ПС              | 3ПБ.349.019 ПС           | old | 3ПБ.349.019 | | ПС
ru.абвг.00001-01 З4 01-1   | RU.АБВГ.00001-01 34 01-1 | espd | RU.АБВГ.00001 | 01 | 34
643.АМБН.00021-01-ЛУ       | 643.АМБН.00021-01-ЛУ     | espd | 643.АМБН.00021 | 01
A.B.00001-01 33 01         | А.В.00001-01 33 01       | espd | А.В.00001 | 01 | 33
RU.17701729.04.03-01 Т3 01-1 | RU.17701729.04.03-01 ТЗ 01-1 | espd | RU.17701729.04.03 | 01 | ТЗ
.00066-01_46_01.doc        | 00066-01 46 01.DOC       | espd | 00066 | 01 | 46 | .doc
АБВГ.425790.001.ИЗ.01.1-2.M | АБВГ.425790.001.И3.01.1-2.М | as | АБВГ.425790.001 | | И3
RU.12345678.425790.001.П2  | RU.12345678.425790.001.П2 | as | RU.12345678.425790.001 | | П2
УИЕС 55288.00021           | УИЕС.55288.00021         | estd | УИЕС.55288.00021 | | 55
TY4211–022–46526536–2009   | ТУ 4211-022-46526536-2009 | tu | 4211-022-46526536 | | ТУ
ТУ 26.51.70-004-24171143-21.pdf | ТУ 26.51.70-004-24171143-21.PDF | tu | 26.51.70-004-24171143 | | ТУ | .pdf
ТУРБ 14576608.003-96       | ТУ РБ 14576608.003-96    | tu | РБ 14576608.003 | | ТУ
ТУ 16.K71-077-90           | ТУ 16.К71-077-90         | tu | 16.К71-077 | | ТУ
3536.05.0О.000сб           | 3536.05.00.000 СБ        | subject | 3536.05.00.000 | | СБ
TC-52.00.00.000-01 СБ Стол | ТС-52.00.00.000-01 СБ СТОЛ | subject | ТС-52.00.00.000 | 01 | СБ | Стол
778.КРВ.03.005             | 778.КРВ.03.005           | subject | 778.КРВ.03.005
740.1002010                | 740.1002010              | subject | 740.1002010
21083-100026001            | 21083-1000260-01         | subject | 21083-1000260 | 01
dwg-1001-a                 | DWG-1001-A               | unknown | DWG-1001-A
АБВГ.46833.001 СБ          | АБВГ.46833.001 СБ        | unknown | АБВГ.46833.001 СБ
АБВГ.468332.0011           | АБВГ.468332.0011         | unknown | АБВГ.468332.0011
12.05.2020                 | 12.05.2020               | unknown | 12.05.2020`

func eachReading(yield func([7]string) bool) {
	for line := range strings.Lines(strings.TrimSpace(readings)) {
		var row [7]string
		for i, cell := range strings.Split(line, "|") {
			row[i] = strings.TrimSpace(cell)
		}
		if !yield(row) {
			return
		}
	}
}

func TestParse(t *testing.T) {
	for want := range eachReading {
		d := Parse(want[0])
		if got := [7]string{want[0], d.Normal, d.System, d.Base, d.Execution, d.Code, d.Rest}; got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}

func TestNotes(t *testing.T) {
	for typed, want := range map[string]string{
		"абвг.468332.001сб":        "",
		"MEKB.413411.002":          "look-alike letters or digits were replaced",
		"АБВГ.468332.001 ПЭЗ":      "the code ПЭЗ was read as ПЭ3",
		"АБВГ.468332.001 СБ изм.2": `"изм.2" follows the designation, and stays a part of it in a card`,
	} {
		if got := strings.Join(Parse(typed).Notes, "; "); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}

func TestBase(t *testing.T) {
	for row := range eachReading {
		if base, exact := Base(strings.ToLower(row[3])); base != row[3] || !exact {
			t.Errorf("Base(%q) = %q, %v", row[3], base, exact)
		}
		if base, exact := Base(row[1]); base != row[3] || exact != (row[1] == row[3]) {
			t.Errorf("Base(%q) = %q, %v", row[1], base, exact)
		}
	}
}

func checkStable(t *testing.T, typed string) {
	d := Parse(typed)
	again := Parse(d.Normal)
	if again.Normal != d.Normal || again.System != d.System || again.Base != d.Base || again.fullCode != d.fullCode {
		t.Fatalf("%q reads as %+v, and that as %+v", typed, d, again)
	}
}

func FuzzNormalFormIsStable(f *testing.F) {
	for row := range eachReading {
		f.Add(row[0])
	}
	f.Add("и\u0306 i\u0307\u200b\u00a0\xff")
	f.Fuzz(checkStable)
}

func TestNormalFormIsStableUnderSlips(t *testing.T) {
	r, keys := rand.New(rand.NewPCG(1, 1)), []rune("0136ОЗБСЛУЭOCRаз .,-_")
	for row := range eachReading {
		for range 500 {
			text := []rune(row[r.IntN(2)])
			for range 1 + r.IntN(3) {
				at, key := r.IntN(len(text)), string(keys[r.IntN(len(keys))])
				text = []rune(string(text[:at]) + []string{"", key, key + string(text[at])}[r.IntN(3)] + string(text[at+1:]))
			}
			checkStable(t, string(text))
		}
	}
}

// loosely retypes each part of a designation in the ways that its place allows.
type loosely struct{ *rand.Rand }

func (r loosely) pick(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r loosely) letters(text string) string {
	return strings.Map(func(c rune) rune { return []rune{c, latin(c)}[r.IntN(2)] }, text)
}

func (r loosely) digits(text string) (typed string) {
	for i, c := range text {
		switch {
		case c == '0' && i > 0:
			typed += r.pick("0", "О", "O")
		case c == '3' && i > 0:
			typed += r.pick("3", "З")
		default:
			typed += string(c)
		}
	}
	return typed
}

func TestLooseSpellingsMeet(t *testing.T) {
	r := loosely{rand.New(rand.NewPCG(2, 2))}
	for range 20_000 {
		org, dot, dash := r.pick("АБВГ", "МЕКВ", "ЗАВО", "НПО", "ТУРБ"), r.pick(".", ",", " ", "", ". "), r.pick("-", "–", "—", "‑", "−")
		code, gap := r.pick("СБ", "ЗИ", "ОК", "ПЭ3", "ВО", "В0", "РЭ1", "ТУ"), r.pick("", " ", "\u00a0", "  ")
		var normal, typed string
		switch r.IntN(4) {
		case 0:
			normal = org + ".460332.003-03 " + code
			typed = r.letters(org) + dot + r.digits("460332.003") + dash + r.digits("03") + gap + r.letters(code)
		case 1:
			normal, typed = "РР3.030.003 "+code, r.letters("РР")+r.digits("3.030.003")+gap+r.letters(code)
		case 2:
			normal, typed = "RU."+org+".00300-01 33 01", "RU."+r.letters(org)+dot+r.digits("00300")+dash+r.digits("01 33 01")
		default:
			normal, typed = org+".10300.00030", r.letters(org)+dot+r.digits("10300.00030")
		}
		typed = r.pick("", " ", "\ufeff") + r.pick(typed, strings.ToLower(typed)) + r.pick("", " ", "\t")
		if got := Parse(typed).Normal; got != normal {
			t.Fatalf("%q reads as %q, want %q", typed, got, normal)
		}
		if !finds(typed, normal) {
			t.Fatalf("a search for %q misses %q", typed, normal)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	for b.Loop() {
		Parse("АБВГ.468332.001 СБ")
	}
}
