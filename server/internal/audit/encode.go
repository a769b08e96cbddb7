package audit

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
)

// encode gives each record an id, and appends it as a line.
func encode(b []byte, records []*Record) (_ []byte, err error) {
	for _, r := range records {
		r.ID, r.Labels.App = newID(), "dopusk"
		if b, err = r.appendLine(b); err != nil {
			return nil, fmt.Errorf("the audit record cannot be made: %w", err)
		}
	}
	return b, nil
}

// appendLine appends the record as a line of JSON. Every answer waits for this, so it
// spells out what reflection would make of Record's tags at several times the cost. A test holds the two equal.
func (r *Record) appendLine(b []byte) ([]byte, error) {
	b = quote(append(b, `{"decision_id":`...), r.ID)
	b, err := r.Timestamp.AppendText(append(b, `,"timestamp":"`...))
	if err != nil {
		return nil, err
	}
	b = quote(append(b, `","event":`...), r.Event)
	b = quote(append(b, `,"path":`...), r.Path)

	b = append(b, `,"caller":{`...)
	b = optional(b, `"app":`, r.Caller.App)
	b = optional(b, `"user":`, r.Caller.User)
	b = append(b, '}')
	b = optional(b, `"requested_by":`, r.RequestedBy)
	b = optional(b, `"request_id":`, r.RequestID)

	if b, err = r.Input.appendMembers(append(b, `,"input":{`...)); err != nil {
		return nil, err
	}
	b = append(r.Result.appendMembers(append(b, `},"result":{`...)), '}')
	if revision := r.Bundles.Dopusk.Revision; revision != "" {
		b = append(quote(append(b, `,"bundles":{"dopusk":{"revision":`...), revision), "}}"...)
	}
	if !r.Committed.IsZero() {
		if b, err = r.Committed.AppendText(append(b, `,"committed":"`...)); err != nil {
			return nil, err
		}
		b = append(b, '"')
	}
	return append(quote(append(b, `,"labels":{"app":`...), r.Labels.App), "}}\n"...), nil
}

func (in *Input) appendMembers(b []byte) (_ []byte, err error) {
	b = optional(b, `"user":`, in.User)
	b = optional(b, `"action":`, in.Action)
	b = optional(b, `"document":`, in.Document)
	var room [8]string
	if len(in.Context) > 0 {
		b = append(comma(b), `"context":{`...)
		for _, name := range sortedNames(room[:0], in.Context) {
			if b, err = appendValue(append(quote(comma(b), name), ':'), in.Context[name]); err != nil {
				return nil, err
			}
		}
		b = append(b, '}')
	}
	if len(in.Details) > 0 {
		b = append(comma(b), `"details":{`...)
		for _, name := range sortedNames(room[:0], in.Details) {
			b = quote(append(quote(comma(b), name), ':'), in.Details[name])
		}
		b = append(b, '}')
	}
	return b, nil
}

func (r *Result) appendMembers(b []byte) []byte {
	b = strconv.AppendBool(append(b, `"allow":`...), r.Allow)
	b = optionalList(b, `"grants":`, r.Grants)
	b = optionalList(b, `"denials":`, r.Denials)
	b = optional(b, `"error":`, r.Error)
	if r.Total != nil {
		b = strconv.AppendInt(append(b, `,"total":`...), int64(*r.Total), 10)
	}
	return optionalList(b, `"documents":`, r.Documents)
}

func sortedNames[V any](names []string, members map[string]V) []string {
	for name := range members {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// comma parts a member from the one before it, if there is one.
func comma(b []byte) []byte {
	if b[len(b)-1] == '{' {
		return b
	}
	return append(b, ',')
}

func optional(b []byte, name, text string) []byte {
	if text == "" {
		return b
	}
	return quote(append(comma(b), name...), text)
}

func optionalList(b []byte, name string, texts []string) []byte {
	if len(texts) == 0 {
		return b
	}
	b = append(append(comma(b), name...), '[')
	for _, text := range texts {
		b = append(quote(b, text), ',')
	}
	b[len(b)-1] = ']'
	return b
}

// appendValue puts a caller's JSON on one line.
func appendValue(b []byte, value jsontext.Value) ([]byte, error) {
	if value == nil {
		return append(b, "null"...), nil
	}
	return jsontext.AppendFormat(b, value, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
}

// quote leaves to the library all but ASCII that needs no escape and letters of two bytes, such as Cyrillic.
func quote(b []byte, text string) []byte {
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case plain[c]:
		case 0xC2 <= c && c <= 0xDF && i+1 < len(text) && text[i+1]&0xC0 == 0x80:
			i++
		default:
			b, _ = jsontext.AppendQuote(b, []byte(text)) // it tells of invalid UTF-8, which it has replaced
			return b
		}
	}
	return append(append(append(b, '"'), text...), '"')
}

var plain = func() (set [256]bool) {
	for c := ' '; c <= '~'; c++ {
		set[c] = c != '"' && c != '\\'
	}
	return set
}()
