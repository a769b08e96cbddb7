// Package mailbox tells an e-mail address from other text.
package mailbox

import (
	"net/mail"
	"strings"
	"unicode"
)

// maxLength is what SMTP allows.
const maxLength = 254

// IsAddress is true of one bare address, with no name, comment or quoting.
func IsAddress(text string) bool {
	parsed, err := mail.ParseAddress(text)
	return err == nil && parsed.Address == text && len(text) <= maxLength &&
		!strings.ContainsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) })
}
