package classify

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// tidy removes the differences that the eye cannot see: kinds of space and dash, invisible
// characters, and the two ways to encode Й.
func tidy(text string) string {
	if !isTidy(text) {
		text = strings.Join(strings.Fields(strings.Map(func(r rune) rune {
			switch {
			case unicode.Is(unicode.Cf, r):
				return -1
			case unicode.Is(unicode.Pd, r) || r == '−':
				return '-'
			}
			return r
		}, text)), " ")
		text = norm.NFC.String(text)
	}
	return text
}

// isTidy is a short cut for the usual text: ASCII and Russian, singly spaced.
func isTidy(text string) bool {
	last := ' '
	for _, r := range text {
		if r < ' ' || r > '~' && (r < 'А' || r > 'я') || r == ' ' && last == ' ' {
			return false
		}
		last = r
	}
	return last != ' '
}

func upper(r rune) rune {
	switch {
	case r >= 'а' && r <= 'я':
		return r - 'а' + 'А'
	case r >= 'А' && r <= 'Я':
		return r
	}
	return unicode.ToUpper(r)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }
func isLatin(r rune) bool { return r >= 'A' && r <= 'Z' }
func isLetter(r rune) bool {
	return r >= 'А' && r <= 'Я' || isLatin(r) || r > '~' && unicode.IsLetter(r)
}
func isAlnum(r rune) bool { return isDigit(r) || isLetter(r) }

// asDigit is what r means in a digit's place.
func asDigit(r rune) rune {
	switch r {
	case 'О', 'O':
		return '0'
	case 'З':
		return '3'
	}
	return r
}

// The letters that look the same in both alphabets.
var latinTwins, cyrillicTwins = []rune("ABCEHKMOPTXY"), []rune("АВСЕНКМОРТХУ")

func cyrillic(r rune) rune {
	if !isLatin(r) {
		return r
	}
	if i := slices.Index(latinTwins, r); i >= 0 {
		return cyrillicTwins[i]
	}
	return r
}

func latin(r rune) rune {
	if i := slices.Index(cyrillicTwins, r); i >= 0 {
		return latinTwins[i]
	}
	return r
}

// alphabetOf returns what puts a word's twins into one alphabet: Cyrillic, unless a letter can only be Latin.
func alphabetOf(word []rune) func(rune) rune {
	switch {
	case !slices.ContainsFunc(word, isLatin):
		return func(r rune) rune { return r }
	case slices.ContainsFunc(word, func(r rune) bool { return isLatin(cyrillic(r)) }):
		return latin
	}
	return cyrillic
}
