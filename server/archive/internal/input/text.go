package input

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dopusk/internal/message"
	"dopusk/server/archive/internal/refusal"
)

// maxText is in characters of a title or a field.
const maxText = 10_000

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// CleanText gives text the form that it would have after a round trip through a table.
func CleanText(member *message.Message, text string) (string, error) {
	text = strings.TrimSpace(lineEnds.Replace(text))
	switch {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }):
		return "", refusal.New(refusal.ErrInvalid, "input.ControlCharacter", member)
	case utf8.RuneCountInString(text) > maxText:
		return "", refusal.New(refusal.ErrInvalid, "input.LongText", member, maxText)
	}
	return text, nil
}

const maxFileName = 255 // characters, as on Windows

// CleanFileName refuses a name that would mislead whoever saves the file.
func CleanFileName(name string) (string, error) {
	switch name = norm.NFC.String(name); {
	case !utf8.ValidString(name):
		return "", message.New("file.NameNotUTF8")
	case strings.Trim(name, ". ") == "":
		return "", message.New("file.BadName", name)
	case strings.ContainsAny(name, `/\`):
		return "", message.New("file.NameSlash", name)
	case strings.ContainsFunc(name, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control) }):
		return "", message.New("file.NameControl", name)
	case utf8.RuneCountInString(name) > maxFileName:
		return "", message.New("file.NameTooLong", maxFileName)
	}
	return name, nil
}
