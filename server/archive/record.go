package archive

import (
	"cmp"
	"context"
	"errors"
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

// newRecord takes the zero Caller for whoever has the state folder, and a nil view if no rules play a part.
func (a *Archive) newRecord(event string, caller Caller, v *view) *audit.Record {
	r := new(audit.Record)
	startRecord(r, event, caller, v, a.options.Now())
	return r
}

func startRecord(r *audit.Record, event string, caller Caller, v *view, now time.Time) {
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

// recordOf starts the record of what a caller asks on behalf of a subject.
func (a *Archive) recordOf(event string, caller Caller, subject Subject, v *view) *audit.Record {
	r := a.newRecord(event, caller, v)
	r.Input.User = recordedUser(caller, subject)
	return r
}

func recordedUser(caller Caller, subject Subject) string {
	return clip(cmp.Or(access.Login(subject.User), caller.User))
}

// recordDeed puts on disk that something is about to be done. Details come as a name and a value in turn.
func (a *Archive) recordDeed(event string, caller Caller, v *view, details ...string) error {
	r := a.newRecord(event, caller, v)
	detail(r, details...)
	return a.commitRecord(r)
}

// commitRecord comes before the deed, so that none goes unrecorded. If the deed then fails, a second record says so.
func (a *Archive) commitRecord(r *audit.Record) error {
	r.Result.Allow = true
	if err := a.audit.Append(r); err != nil {
		return err
	}
	return a.audit.Sync()
}

// closeRecord adds the outcome, unless commitRecord has. If it cannot, the answer must not be given.
func (a *Archive) closeRecord(r *audit.Record, outcome error) error {
	if r == nil || r.ID != "" && outcome == nil {
		return outcome
	}
	if r.Result.Allow = outcome == nil; outcome != nil {
		r.Result.Error = clip(outcome.Error())
	}
	err := a.audit.Append(r)
	if err == nil && r.Input.Action != "" && r.Input.Action != string(access.Card) && r.Input.Document != "" { // a write or a file
		err = a.audit.Sync()
	}
	return cmp.Or(err, outcome)
}

// asking runs a read on behalf of a user, and records it.
func asking[T any](ctx context.Context, a *Archive, event string, caller Caller, subject Subject, read func(*reader) (T, error)) (T, error) {
	var record *audit.Record
	result, err := reading(ctx, a, func(v *view) (result T, err error) {
		record = a.recordOf(event, caller, subject, v)
		r, err := v.reader(ctx, caller, subject, a.options.Now(), record)
		if err != nil {
			return result, err
		}
		return read(r)
	})
	return unless(result, a.closeRecord(record, err))
}

func unless[T any](result T, err error) (T, error) {
	if err != nil {
		var nothing T
		return nothing, err
	}
	return result, nil
}

func detail(r *audit.Record, pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] == "" {
			continue
		}
		if r.Input.Details == nil {
			r.Input.Details = map[string]string{}
		}
		r.Input.Details[pairs[i]] = clip(pairs[i+1])
	}
}

func clip(text string) string {
	if len(text) <= maxRecordedText {
		return text
	}
	return strings.ToValidUTF8(text[:maxRecordedText], "") + "…"
}

func recordContext(r *audit.Record, context policies.Context) {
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
		detail(r, "context", fmt.Sprintf("left out: %d bytes", size))
	}
}

// recordRules notes the rules that cover a document, and returns what they come to.
func recordRules(r *audit.Record, over access.Covering, action access.Action) (allow bool) {
	r.Result.Grants, r.Result.Denials = over.Rules(action)
	return r.Result.Grants != nil && r.Result.Denials == nil
}

// Ready returns why requests would fail, or nil.
func (a *Archive) Ready(ctx context.Context) error { return errors.Join(a.Load(ctx), a.audit.Ready()) }
