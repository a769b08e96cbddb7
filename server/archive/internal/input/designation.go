// Package input checks and cleans what callers type.
package input

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"dopusk/classify"
	"dopusk/internal/message"
)

// MaxDesignation is in characters. Real ones have about 20.
const MaxDesignation = 250

// CheckDesignation refuses text that cannot be a card's identity.
func CheckDesignation(typed string) error {
	switch {
	case !utf8.ValidString(typed):
		return message.New("designation.NotUTF8")
	case len(typed) > MaxDesignation && utf8.RuneCountInString(typed) > MaxDesignation:
		return message.New("designation.TooLong", MaxDesignation)
	case strings.ContainsFunc(typed, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }):
		return message.New("designation.ControlCharacter", typed)
	case !strings.ContainsFunc(typed, isLetterOrDigit) && classify.Parse(typed).Normal == "":
		return message.New("designation.Missing")
	}
	return nil
}

// Replacement returns the normal form of what is typed as a card's replaced_by, which may be nothing.
// It looks up no card, so that its answer tells of none.
func Replacement(typed string) (string, error) {
	if typed = strings.TrimSpace(typed); typed == "" {
		return "", nil
	}
	if err := CheckDesignation(typed); err != nil {
		return "", err
	}
	return classify.Parse(typed).Normal, nil
}

func isLetterOrDigit(r rune) bool {
	return r >= 'А' && r <= 'я' || unicode.IsLetter(r) || unicode.IsDigit(r) // the first spares a search of the tables
}
