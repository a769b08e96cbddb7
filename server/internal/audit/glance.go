package audit

import (
	"bytes"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A glance is what a search looks at in a record. Every record is indexed, so it is read by the order in which
// appendLine writes, at a tenth of the cost of decoding. A test holds the two equal.
type glance struct {
	time                               time.Time
	event, app, caller, user, document []byte
	documents                          [][]byte
	allow                              bool
}

// take reports whether the line is a record.
func (g *glance) take(line []byte) bool {
	if g.takeInOrder(line) {
		return true
	}
	var r Record
	if json.Unmarshal(line, &r, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)) != nil {
		return false
	}
	line, err := r.appendLine(nil)
	return err == nil && g.takeInOrder(line)
}

func (g *glance) takeInOrder(line []byte) bool {
	const result = `},"result":{"allow":`
	start := bytes.Index(line, []byte(`timestamp":"`))
	if start < 0 || !bytes.HasSuffix(line, []byte("}\n")) {
		return false
	}
	s := scanner{rest: line[start:]}
	stamp := s.member(`timestamp":`)
	g.event = s.member(`"event":`)
	s.member(`"path":`)
	s.need(`"caller":{`)
	g.app, g.caller = s.member(`"app":`), s.member(`"user":`)
	s.need(`},`)
	s.member(`"requested_by":`)
	s.member(`"request_id":`)
	s.need(`"input":{`)
	g.user = s.member(`"user":`)
	s.member(`"action":`)
	g.document = s.member(`"document":`)
	if s.has(`"context":`) || s.has(`"details":`) { // a caller's JSON may look like a result, but nothing after the true one can
		s.rest = s.rest[max(0, bytes.LastIndex(s.rest, []byte(result))):]
	}
	s.need(result)
	if g.allow = s.skip("true"); !g.allow {
		s.need("false")
	}
	g.documents = g.documents[:0]
	if _, list, found := bytes.Cut(s.rest, []byte(`"documents":[`)); found { // inside a text its quotes would be escaped
		for s.rest = list; !s.bad && !s.skip("]"); {
			g.documents = append(g.documents, s.member(""))
		}
	}
	return !s.bad && g.time.UnmarshalText(stamp) == nil
}

type scanner struct {
	rest []byte
	bad  bool
}

func (s *scanner) has(text string) bool {
	return len(s.rest) >= len(text) && string(s.rest[:len(text)]) == text
}

func (s *scanner) skip(text string) bool {
	found := s.has(text)
	if found {
		s.rest = s.rest[len(text):]
	}
	return found
}

func (s *scanner) need(text string) { s.bad = !s.skip(text) || s.bad }

// member returns the text after the name, or nothing if another name comes next.
func (s *scanner) member(name string) []byte {
	if !s.skip(name) {
		return nil
	}
	quoted := s.rest
	s.need(`"`)
	end := bytes.IndexByte(s.rest, '"')
	if s.bad = s.bad || end < 0; s.bad {
		return nil
	}
	text := s.rest[:end]
	if bytes.IndexByte(text, '\\') >= 0 {
		for end = 0; end < len(s.rest) && s.rest[end] != '"'; end++ {
			if s.rest[end] == '\\' {
				end++
			}
		}
		var err error
		text, err = jsontext.AppendUnquote(nil, quoted[:min(end+2, len(quoted))])
		if s.bad = err != nil; s.bad {
			return nil
		}
	}
	s.rest = s.rest[end+1:]
	s.skip(",")
	return text
}
