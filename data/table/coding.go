package table

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A coding is how a file's bytes stand for text. With neither of its encodings it is UTF-8.
type coding struct {
	name string
	mark string
	wide encoding.Encoding // decoded before the text is split
	page *charmap.Charmap  // decoded cell by cell, so that a cell in another encoding can be named
}

var (
	utf8Coding    = coding{name: "UTF-8", mark: "\xef\xbb\xbf"}
	utf16LECoding = coding{name: "UTF-16LE", mark: "\xff\xfe", wide: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
	utf16BECoding = coding{name: "UTF-16BE", mark: "\xfe\xff", wide: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}

	// The first mark starts with that of UTF-16LE, so the order matters.
	unicodeCodings = []coding{
		{name: "UTF-32LE", mark: "\xff\xfe\x00\x00", wide: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{name: "UTF-32BE", mark: "\x00\x00\xfe\xff", wide: utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
		utf8Coding, utf16LECoding, utf16BECoding,
	}
)

// findCoding trusts a mark most, then the name that the user gave, then the bytes.
func findCoding(content *io.SectionReader, head []byte, name string) (coding, error) {
	named, known := namedCoding(name)
	if name != "" && !known {
		return coding{}, fatal(0, "table.UnknownEncoding", name)
	}
	for _, c := range unicodeCodings {
		if bytes.HasPrefix(head, []byte(c.mark)) {
			return c, nil
		}
	}
	if known {
		return named, nil
	}
	if bytes.IndexByte(head, 0) >= 0 {
		if c, found := unmarkedUTF16(head); found {
			return c, nil
		}
		if bytes.Count(head, []byte{0}) > bytes.Count(head, []byte{'\n'}) {
			return coding{}, fatal(0, "table.Binary", saveAs)
		}
	}
	return codingByEvidence(io.NewSectionReader(content, 0, content.Size()))
}

func namedCoding(name string) (c coding, known bool) {
	e, err := htmlindex.Get(name)
	if err != nil {
		return c, false
	}
	name, _ = htmlindex.Name(e) // it has one, since it came from there
	for _, c := range unicodeCodings {
		if strings.EqualFold(c.name, name) {
			return c, true
		}
	}
	page, known := e.(*charmap.Charmap)
	return coding{name: name, page: page}, known
}

// unmarkedUTF16 looks for the high bytes of Latin and Cyrillic letters, which no other text is full of.
func unmarkedUTF16(head []byte) (c coding, found bool) {
	var high [2]int
	for i, b := range head {
		if b == 0 || b == 4 {
			high[i%2]++
		}
	}
	most := len(head) / 4
	if high[1] > most {
		return utf16LECoding, high[0] <= most
	}
	return utf16BECoding, high[0] > most
}

func (c coding) reader(r io.Reader) io.Reader {
	if c.wide != nil {
		return c.wide.NewDecoder().Reader(r)
	}
	return r
}

// decode is not ok if the cell is not in this coding.
func (c coding) decode(cell string) (text string, ok bool) {
	switch {
	case c.wide != nil:
		return cell, !strings.ContainsRune(cell, utf8.RuneError)
	case c.page == nil:
		return cell, utf8.ValidString(cell)
	}
	decoded := make([]byte, 0, 2*len(cell))
	for _, b := range []byte(cell) {
		decoded = utf8.AppendRune(decoded, c.page.DecodeByte(b))
	}
	return string(decoded), !isRussianUTF8(cell) && !bytes.ContainsRune(decoded, utf8.RuneError)
}
