package api

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"dopusk/data/access"
)

// A decision costs less than reflection over its question and its answer, so the usual ones are read
// and written here. Tests hold both equal to what the library does.

// plainQuestion reads an object of `user`, `action` and `document` whose values are strings with no escapes.
// It leaves anything else to [unmarshal], which thus remains the only judge of what is wrong.
func plainQuestion(body []byte) (q question, ok bool) {
	if !utf8.Valid(body) || bytes.IndexByte(body, '\\') >= 0 {
		return q, false
	}
	var user, action, designation []byte
	for opening := byte('{'); ; opening = ',' {
		var name, value []byte
		if name, body = stringAfter(opening, body); name == nil {
			return q, false
		}
		if value, body = stringAfter(':', body); value == nil {
			return q, false
		}
		switch {
		case string(name) == "user" && user == nil:
			user = value
		case string(name) == "action" && action == nil:
			action = value
		case string(name) == "document" && designation == nil:
			designation = value
		default:
			return q, false
		}
		if body = skipSpace(body); len(body) > 0 && body[0] == '}' {
			q.User, q.Action, q.Document.given.Designation = string(user), access.Action(action), string(designation)
			return q, len(skipSpace(body[1:])) == 0
		}
	}
}

// stringAfter returns nil unless the text starts with the mark and a string.
func stringAfter(mark byte, text []byte) (value, rest []byte) {
	for _, want := range [...]byte{mark, '"'} {
		if text = skipSpace(text); len(text) == 0 || text[0] != want {
			return nil, nil
		}
		text = text[1:]
	}
	for i := 0; i < len(text) && text[i] >= ' '; i++ {
		if text[i] == '"' {
			return text[:i], text[i+1:]
		}
	}
	return nil, nil
}

func skipSpace(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' && strings.IndexByte(" \t\r\n", text[0]) >= 0 {
		text = text[1:]
	}
	return text
}

func (d decision) appendLine(b []byte) []byte {
	b = strconv.AppendBool(append(b, `{"allow":`...), d.Allow)
	if d.Revision != "" {
		b, _ = jsontext.AppendQuote(append(b, `,"revision":`...), d.Revision) // it tells of invalid UTF-8, which it has replaced
	}
	return append(b, "}\n"...)
}
