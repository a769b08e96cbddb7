package access_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var utf16 = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	plain := string(enterprise(t).Data)
	crlf := strings.ReplaceAll(plain, "\n", "\r\n")
	for name, text := range map[string]string{
		"BOM":               "\ufeff" + plain,
		"CRLF":              crlf,
		"UTF-16 LE":         encode(t, utf16, crlf),
		"UTF-16 BE":         encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), plain),
		"no last newline":   strings.TrimSpace(plain),
		"several documents": "---\n" + strings.Replace(plain, "users:", "---\n# nothing\n---\nusers:", 1) + "---\n",
	} {
		t.Run(name, func(t *testing.T) { equal(t, data(t, rules(plain)), data(t, rules(text))) })
	}
}

func TestWhatIsNotTextIsRefusedAtItsPlace(t *testing.T) {
	const text = "groups:\n  - id: цех"
	wide := encode(t, utf16, text)
	for name, c := range map[string]struct{ text, want string }{
		"code page":          {encode(t, charmap.Windows1251, text), "rules.yaml:2:9: this is not UTF-8 text (byte 0xF6): save the file as UTF-8"},
		"UTF-16 without BOM": {wide[2:], "rules.yaml:1:2: this is not UTF-8 text (byte 0x00): save the file as UTF-8"},
		"UTF-16 cut short":   {wide[:len(wide)-1], "rules.yaml:2:11: a character was lost here (U+FFFD): type it again, and save the file as UTF-8"},
		"control character":  {text + "\x1a", "rules.yaml:2:12: control character U+001A: remove it"},
	} {
		t.Run(name, func(t *testing.T) { equal(t, c.want, problems(t, enterprise(t), rules(c.text))) })
	}
}

func TestAnchorsMeanWhatTheyStandFor(t *testing.T) {
	spelt := rules(`
rules:
  - {id: a, who: {group: plant}, what: {product: nn}, allow: view}
  - {id: b, who: {group: plant}, what: everything, deny: copy}
  - {id: c, who: {group: plant}, what: {product: psu}, allow: view}`)
	anchored := rules(`
rules:
  - &a {id: a, who: &plant {group: plant}, what: {product: nn}, allow: view}
  - {id: b, who: *plant, what: everything, deny: copy}
  - {id: c, <<: *a, what: {product: psu}}`)
	equal(t, data(t, enterprise(t), spelt), data(t, enterprise(t), anchored))
}

func TestAliasesOfLongTextAreBoundedToo(t *testing.T) {
	text := "users: [{id: u, position: engineer, groups: plant, attributes: {long: &long " +
		strings.Repeat("x", 1<<20) + ", many: [" + strings.Repeat("*long, ", 1000) + "]}}]"
	if got := problems(t, enterprise(t), rules(text)); !strings.Contains(got, "aliases expand") {
		t.Errorf("got %q", got)
	}
}
