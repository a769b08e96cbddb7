package render

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

func decodeText(content []byte) string {
	decoded, _ := codingOf(content).NewDecoder().Bytes(content) // these decoders replace what they cannot read
	return norm.NFC.String(string(decoded))                     // the font has й, but no breve to put over и
}

func codingOf(content []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(content, []byte("\xff\xfe")), hasHighBytesAt(content, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(content, []byte("\xfe\xff")), hasHighBytesAt(content, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case isMostlyUTF8(content):
		return unicode.UTF8BOM
	}
	return charmap.Windows1251
}

// hasHighBytesAt finds UTF-16 that has no byte order mark: Latin letters have the high byte 0, and Cyrillic ones 4.
func hasHighBytesAt(content []byte, first int) bool {
	found := 0
	for i := first; i < len(content); i += 2 {
		if content[i] == 0 || content[i] == 4 {
			found++
		}
	}
	return found > len(content)*2/5
}

// isMostlyUTF8 forgives a stray byte. Windows-1251 hardly ever makes a valid sequence.
func isMostlyUTF8(content []byte) bool {
	balance := 0
	for _, r := range string(content) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}

func isText(content string) bool {
	return !strings.ContainsFunc(content, func(r rune) bool { return r < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b", r) })
}
