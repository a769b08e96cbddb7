package input

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dopusk/server/archive/internal/refusal"
)

// maxText is in characters of a title or a field.
const maxText = 10_000

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// CleanText gives text the form that it would have after a round trip through a table.
func CleanText(member, text string) (string, error) {
	text = strings.TrimSpace(lineEnds.Replace(text))
	switch {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }):
		return "", refusal.New(refusal.ErrInvalid, "`%s` holds a control character", member)
	case utf8.RuneCountInString(text) > maxText:
		return "", refusal.New(refusal.ErrInvalid, "`%s` is longer than %d characters", member, maxText)
	}
	return text, nil
}

const maxFileName = 255 // characters, as on Windows

// CleanFileName refuses a name that would mislead whoever saves the file.
func CleanFileName(name string) (string, error) {
	switch name = norm.NFC.String(name); {
	case !utf8.ValidString(name):
		return "", errors.New("the file's name is not UTF-8 text")
	case strings.Trim(name, ". ") == "":
		return "", fmt.Errorf("%q is no name for a file", name)
	case strings.ContainsAny(name, `/\`):
		return "", fmt.Errorf("the file's name %q holds a slash", name)
	case strings.ContainsFunc(name, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }):
		return "", fmt.Errorf("the file's name %q holds a control character", name)
	case utf8.RuneCountInString(name) > maxFileName:
		return "", fmt.Errorf("the file's name is longer than %d characters", maxFileName)
	}
	return name, nil
}
