package frame

import (
	"bytes"
	"html"

	"dopusk/server/internal/request"
)

// linkAttributes also match those whose names end so, such as formaction.
var linkAttributes = []string{"href", "src", "action"}

// underBase puts the base before each address from the root in a drawn page, so that no template need know of it.
// It cannot touch a user's text, in which html/template has escaped every quote.
func underBase(page []byte, base request.Base) []byte {
	if base == "" {
		return page
	}
	for _, name := range linkAttributes {
		page = bytes.ReplaceAll(page, []byte(name+`="/`), []byte(name+`="`+html.EscapeString(string(base))+"/"))
	}
	return page
}
