// Package input checks and cleans what callers type.
package input

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"dopusk/classify"
)

// MaxDesignation is in characters. Real ones have about 20.
const MaxDesignation = 250

// CheckDesignation refuses text that cannot be a card's identity.
func CheckDesignation(typed string) error {
	switch {
	case !utf8.ValidString(typed):
		return errors.New("the designation is not UTF-8 text")
	case len(typed) > MaxDesignation && utf8.RuneCountInString(typed) > MaxDesignation:
		return fmt.Errorf("the designation is longer than %d characters", MaxDesignation)
	case strings.ContainsFunc(typed, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }):
		return fmt.Errorf("the designation %q holds a control character", typed)
	case !strings.ContainsFunc(typed, isLetterOrDigit) && classify.Parse(typed).Normal == "":
		return errors.New("the designation is missing")
	}
	return nil
}

func isLetterOrDigit(r rune) bool {
	return r >= 'А' && r <= 'я' || unicode.IsLetter(r) || unicode.IsDigit(r) // the first spares a search of the tables
}
