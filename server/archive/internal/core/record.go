package core

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/server/internal/audit"
)

// A caller's text is cut to these lengths in the audit log, so that no request can fill the disk.
const maxRecordedText, maxRecordedContext = 1000, 4096

// NewRecord takes the zero Caller for whoever has the state folder, and a nil view if no rules play a part.
func (c *Core) NewRecord(event string, caller Caller, v *View) *audit.Record {
	r := new(audit.Record)
	StartRecord(r, event, caller, v, c.Now())
	return r
}

// StartRecord is [Core.NewRecord] in a blank record.
func StartRecord(r *audit.Record, event string, caller Caller, v *View, now time.Time) {
	r.Timestamp, r.Event = now.UTC(), event
	r.Caller, r.RequestedBy, r.RequestID = audit.Caller{App: caller.App, User: caller.User}, caller.IP, caller.RequestID
	switch event { // those that a stock OPA would log too have the path that they would have there
	case "decide":
		r.Path = "archive/decision"
	case "list", "facets", "filter":
		r.Path = "archive/scope"
	default:
		r.Path = "dopusk/" + event
	}
	if v != nil {
		r.Bundles.Dopusk.Revision = v.ID
	}
}

// RecordFor starts the record of what a caller asks on behalf of a subject.
func (c *Core) RecordFor(event string, caller Caller, subject Subject, v *View) *audit.Record {
	r := c.NewRecord(event, caller, v)
	r.Input.User = RecordedUser(caller, subject)
	return r
}

// RecordedUser is on whose behalf the caller asks.
func RecordedUser(caller Caller, subject Subject) string {
	return Clip(cmp.Or(access.Login(subject.User), caller.User))
}

// RecordEvent puts on disk that something is about to be done. Details come as a name and a value in turn.
func (c *Core) RecordEvent(event string, caller Caller, v *View, details ...string) error {
	r := c.NewRecord(event, caller, v)
	Detail(r, details...)
	return c.CommitRecord(r)
}

// CommitRecord comes before what it records, so that nothing goes unrecorded. If that then fails, a second record says so.
func (c *Core) CommitRecord(r *audit.Record) error {
	r.Result.Allow = true
	if err := c.Audit.Append(r); err != nil {
		return err
	}
	return c.Audit.Sync()
}

// CloseRecord adds the outcome, unless CommitRecord has. If it cannot, the answer must not be given.
func (c *Core) CloseRecord(r *audit.Record, outcome error) error {
	if r == nil || r.ID != "" && outcome == nil {
		return outcome
	}
	if r.Result.Allow = outcome == nil; outcome != nil {
		r.Result.Error = Clip(outcome.Error())
	}
	err := c.Audit.Append(r)
	if err == nil && r.Input.Action != "" && r.Input.Action != string(access.Card) && r.Input.Document != "" { // a write or a file
		err = c.Audit.Sync()
	}
	return cmp.Or(err, outcome)
}

// RecordRefusal is for one that comes before any operation. It returns the cause, unless the log fails.
func (c *Core) RecordRefusal(caller Caller, cause error, details ...string) error {
	r := c.NewRecord("refusal", caller, c.Loaded())
	r.Input.User = caller.User
	Detail(r, details...)
	return c.CloseRecord(r, cause)
}

// Detail adds names and values in turn, but for the empty values.
func Detail(r *audit.Record, pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] == "" {
			continue
		}
		if r.Input.Details == nil {
			r.Input.Details = map[string]string{}
		}
		r.Input.Details[pairs[i]] = Clip(pairs[i+1])
	}
}

// Clip cuts a caller's text to the length that a record takes.
func Clip(text string) string {
	if len(text) <= maxRecordedText {
		return text
	}
	return strings.ToValidUTF8(text[:maxRecordedText], "") + "…"
}

// IsClipped reports whether [Clip] may have cut the text.
func IsClipped(text string) bool {
	return len(text) >= maxRecordedText && strings.HasSuffix(text, "…")
}

// RecordContext notes the context of a question.
func RecordContext(r *audit.Record, context policies.Context) {
	if len(context) == 0 {
		return
	}
	size := 0
	r.Input.Context = make(map[string]jsontext.Value, len(context))
	for name, value := range context {
		size, r.Input.Context[name] = size+len(name)+len(value), jsontext.Value(value)
	}
	if size > maxRecordedContext {
		r.Input.Context = nil
		Detail(r, "context", fmt.Sprintf("left out: %d bytes", size))
	}
}

// RecordRules notes the rules that cover a document, and returns what they come to.
func RecordRules(r *audit.Record, over access.Covering, action access.Action) (allow bool) {
	r.Result.Grants, r.Result.Denials = over.Rules(action)
	return r.Result.Grants != nil && r.Result.Denials == nil
}
