package table

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// verbatim is the word joiner, which shows as nothing. A cell between two of them is not cleaned.
const verbatim = "\u2060"

// readCell undoes [writeCell], and cleans a cell that came from anywhere else.
func readCell(cell string) string {
	if inner, opens := strings.CutPrefix(cell, verbatim); opens {
		if inner, closes := strings.CutSuffix(inner, verbatim); closes && inner != "" {
			return unguard(inner)
		}
	}
	return unguard(clean(cell))
}

// writeCell returns a cell that reads back as the value. A workbook knows its text from its formulas,
// but a spreadsheet that opens an untyped file has to be told by an apostrophe.
func writeCell(value string, typed bool) string {
	cell := value
	if looksLikeFormula(value) && (!typed || value[0] == '\'') {
		cell = "'" + value
	}
	if clean(value) != value {
		return verbatim + cell + verbatim
	}
	return cell
}

func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && looksLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.IndexByte("=+-@", text[0]) >= 0
}

// clean takes away the differences that nobody can see.
func clean(cell string) string {
	if isPlain(cell) {
		return strings.Trim(cell, " ")
	}
	cell = strings.Map(func(r rune) rune {
		switch {
		case r == '\r':
			return '\n'
		case unicode.Is(unicode.Zs, r):
			return ' '
		case r == '\x1a', isInvisible(r) && !unicode.Is(unicode.Join_Control, r): // DOS ends a file with the first
			return -1
		}
		return r
	}, strings.ReplaceAll(cell, "\r\n", "\n"))
	return norm.NFC.String(strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || isInvisible(r) }))
}

// isPlain is a short cut for the usual cell, of ASCII and Cyrillic letters. It reads their UTF-8 byte by byte.
func isPlain(cell string) bool {
	for i := 0; i < len(cell); i++ {
		first := cell[i]
		if first >= ' ' && first <= '~' {
			continue
		}
		if i++; i == len(cell) || first&^1 != 0xd0 || cell[i]&0xc0 != 0x80 { // not from U+0400 to U+047F, which are all letters
			return false
		}
	}
	return true
}

func isInvisible(r rune) bool { return unicode.Is(unicode.Cf, r) }

var lookAlikes = strings.NewReplacer(
	"a", "а", "b", "в", "c", "с", "e", "е", "h", "н", "k", "к", "m", "м", "o", "о", "p", "р", "t", "т", "x", "х", "y", "у")

// Fold is the form in which headers, ids and names are compared: without regard to case, to spaces,
// and to Latin letters that stand for Cyrillic ones in a Russian word.
func Fold(text string) string {
	words := strings.Fields(strings.ToLower(clean(text)))
	for i, word := range words {
		if strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(unicode.Cyrillic, r) }) {
			words[i] = lookAlikes.Replace(word)
		}
	}
	return strings.Join(words, " ")
}
