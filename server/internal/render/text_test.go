package render

import (
	"image"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestTextLooksTheSameInEveryCoding(t *testing.T) {
	const words = "Сборочный чертёж № 1,\r\nsheet 2"
	want := pageOf(t, []byte(words), 1, petrov)
	if size := want.Bounds().Size(); size != image.Pt(283, 400) {
		t.Errorf("the sheet is %v", size)
	}
	if reflect.DeepEqual(want, pageOf(t, []byte(strings.Replace(words, "ж", "ш", 1)), 1, petrov)) {
		t.Error("two Cyrillic letters look the same")
	}
	for _, coding := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1251,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		content, err := coding.NewEncoder().Bytes([]byte(words))
		if err != nil || !reflect.DeepEqual(pageOf(t, content, 1, petrov), want) {
			t.Errorf("%v gives another page, or %v", coding, err)
		}
	}
}

func TestTextIsCutIntoPages(t *testing.T) {
	full := strings.Repeat("строка\n", textRows)
	for content, want := range map[string]int{"": 1, full: 1, full + "\f": 1, full + "x": 2, "a\fb\fc": 3, strings.Repeat("я", textRows*textColumns+1): 2} {
		expectCount(t, []byte(content), want)
	}
	if !reflect.DeepEqual(pageOf(t, []byte(full+"конец"), 2, petrov), pageOf(t, []byte("конец"), 1, petrov)) {
		t.Error("the second page does not hold the last line")
	}
	long := strings.Repeat("я", textColumns-2) + " "
	got, _ := paginate("a\tb\n" + long + "слово")
	if want := (text{{"a       b", long, "слово"}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMarkupIsOnlyText(t *testing.T) {
	expectPages(t, []byte(`<svg><rect width="100%" height="100%" fill="red"/></svg>`), look{283, 400, "...."})
}

func TestWhatIsNoTextIsRefused(t *testing.T) {
	for _, content := range []string{"PK\x03\x04", "AC1032\x00\x00\x00\x00\x00", `{\rtf1 x}`, "\x00\x00\x00\x00", strings.Repeat("a", headSize) + "\x01"} {
		expectFault(t, content[:4], []byte(content), ErrFormat)
	}
	expectFault(t, "too many bytes", []byte(strings.Repeat("a", maxText+1)), ErrTooLarge)
	expectFault(t, "too many pages", []byte(strings.Repeat("a\f", maxPages+1)), ErrTooLarge)
}
