package text

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// wordsOf splits a title, a field or a query.
func wordsOf(text string) []string {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= 0x300 && (r < 'А' || r > 'ё') }) { // most titles need no composing
		text = norm.NFC.String(text)
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r >= 'а' && r <= 'я':
			return r
		case r >= 'А' && r <= 'Я':
			return r - 'А' + 'а'
		}
		switch r = unicode.ToLower(r); r {
		case 'ё':
			return 'е'
		case '\u00ad', '\u0301': // a soft hyphen and a stress mark stand inside a word
			return -1
		}
		return r
	}, text)
	return strings.FieldsFunc(text, isSeparator)
}

func isSeparator(r rune) bool {
	return (r < 'А' || r > 'я') && (r < '0' || r > '9') && !unicode.IsLetter(r) && !unicode.IsNumber(r)
}
