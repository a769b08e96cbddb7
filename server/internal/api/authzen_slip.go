package api

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// guarded lists, by the object that has them, the optional members that a denial may depend on.
// The standard has unknown members ignored, but to ignore a misspelling of one of these could allow more.
var guarded = map[jsontext.Pointer][]string{
	"":                     {"context"},
	"/resource":            {"properties"},
	"/resource/properties": {"label", "products", "type", "section", "class", "status"},
}

// otherNumber has the plurals and singulars that differ by more than a letter.
var otherNumber = map[string]string{"class": "classes", "status": "statuses", "properties": "property"}

// checkSlips reads the value at a place in a request.
func checkSlips(d *jsontext.Decoder, place jsontext.Pointer) error {
	if guarded[place] == nil || d.PeekKind() != '{' {
		return d.SkipValue()
	}
	_, err := d.ReadToken()
	for err == nil {
		var token jsontext.Token
		if token, err = d.ReadToken(); err != nil || token.Kind() == '}' {
			break
		}
		name := token.String()
		for _, known := range guarded[place] {
			if name != known && isSlip(strings.ToLower(name), known) {
				return problemf(http.StatusBadRequest, "unknown member `%s`: did you mean `%s`?", place.AppendToken(name), known)
			}
		}
		err = checkSlips(d, place.AppendToken(name))
	}
	return err
}

// isSlip is true if at most one letter was added, dropped or changed, or two neighbours were swapped.
func isSlip(typed, known string) bool {
	if other, has := otherNumber[known]; has && typed == other {
		return true
	}
	a, b := []rune(typed), []rune(known)
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(b) == 2 && slices.Equal(a, []rune{b[1], b[0]})
}
