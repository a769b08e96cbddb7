package reading

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
)

// A Question asks whether a user may do something with a document.
type Question struct {
	core.Subject
	Action   access.Action
	Document access.Document // just its designation, unless Described
	// Described says that the application keeps the document itself, and gives its label, products,
	// status and corrections. If the catalog has the designation, the catalog's card counts.
	Described bool
}

// Decide answers one question, and names the revision of the rules that it went by.
// An unknown user, an unknown document and a hidden one all get false.
func (s *Service) Decide(ctx context.Context, caller core.Caller, q Question) (allow bool, revision string, err error) {
	v, err := s.View(ctx)
	if err != nil {
		return false, "", err
	}
	record := blankRecord()
	defer spareRecords.Put(record)
	if err = s.decide(ctx, v, caller, &q, s.Now(), record); err == nil {
		err = s.Audit.Append(record)
	}
	return err == nil && record.Result.Allow, v.ID, err
}

var spareRecords = sync.Pool{New: func() any { return new(audit.Record) }}

// blankRecord spares a decision its largest allocation.
func blankRecord() *audit.Record {
	record := spareRecords.Get().(*audit.Record)
	*record = audit.Record{}
	return record
}

// DecideBatch answers questions in order, from one revision. One bad question fails them all.
func (s *Service) DecideBatch(ctx context.Context, caller core.Caller, qs []Question) (allow []bool, revision string, err error) {
	v, err := s.View(ctx)
	if err != nil {
		return nil, "", err
	}
	allow, records, now := make([]bool, len(qs)), make([]*audit.Record, len(qs)), s.Now()
	for i := range qs {
		records[i] = new(audit.Record)
		if err := s.decide(ctx, v, caller, &qs[i], now, records[i]); err != nil {
			return nil, "", fmt.Errorf("requests[%d]: %w", i, err)
		}
		allow[i] = records[i].Result.Allow
	}
	allow, err = core.Unless(allow, s.Audit.Append(records...))
	return allow, v.ID, err
}

// decide fills in a blank record. It leaves it to its caller to log a decision, but logs a failure itself.
func (s *Service) decide(ctx context.Context, v *core.View, caller core.Caller, q *Question, now time.Time, record *audit.Record) error {
	core.StartRecord(record, "decide", caller, v, now)
	record.Input.User = core.RecordedUser(caller, q.Subject)
	asked, err := v.Question(ctx, caller, q.Subject, now)
	if err == nil {
		err = CheckQuestion(v, caller, q)
	}
	var scopes *catalog.Reach
	if err == nil {
		core.RecordContext(record, asked.Context)
		scopes, err = v.ScopesOf(ctx, caller, asked)
	}
	if err != nil {
		core.Detail(record, "action", string(q.Action), "document", q.Document.Designation)
		return s.CloseRecord(record, err)
	}
	record.Result.Allow = core.RecordRules(record, rowsOver(v, make(access.Covering, 0, 16), scopes, q, record), q.Action)
	s.Counters.Decided(record.Result.Allow)
	return nil
}

// rowsOver appends the user's rows that cover the question's document. A missing one has none.
func rowsOver(v *core.View, over access.Covering, scopes *catalog.Reach, q *Question, record *audit.Record) access.Covering {
	if q.Action != access.Register { // most questions name a stored card in normal form, which the index alone answers for
		if over, found := v.Cards.Over(over, scopes, q.Document.Designation); found {
			record.Input.Action, record.Input.Document = string(q.Action), q.Document.Designation
			return over
		}
	}
	if document, found := DocumentOf(v, q, record); found {
		return scopes.Over(&document)
	}
	return nil
}

// DocumentOf notes a checked question in the record, and returns the document that a decision goes by.
func DocumentOf(v *core.View, q *Question, record *audit.Record) (document access.Document, found bool) {
	document, found = v.Find(q.Document.Designation)
	// Registering is asked of cards that are not there yet, and its answer must not tell whether one is.
	if q.Action == access.Register || !found && q.Described {
		document, found = v.Model.Classify(q.Document), true
		core.Detail(record, "label", q.Document.Label, "products", strings.Join(q.Document.Products, "|"), "status", string(q.Document.Status),
			"type", q.Document.Type, "section", q.Document.Section, "class", q.Document.Class)
	}
	if record.Input.Action, record.Input.Document = string(q.Action), document.Designation; !found {
		record.Input.Document = classify.Parse(q.Document.Designation).Normal
	}
	return document, found
}

// CheckQuestion also puts a described document's type in normal form.
func CheckQuestion(v *core.View, caller core.Caller, q *Question) error {
	if err := q.Action.Check(); err != nil {
		return refusal.New(refusal.ErrInvalid, "input.Action", err)
	}
	if err := input.CheckDesignation(q.Document.Designation); err != nil {
		return refusal.New(refusal.ErrInvalid, "input.Document", err)
	}
	switch {
	case !q.Described:
		return nil
	case caller.App == "":
		return refusal.New(refusal.ErrForbidden, "refusal.OnlyAppDescribes")
	case q.Document.Label == "":
		return refusal.New(refusal.ErrInvalid, "input.NoLabel")
	case caller.MaxLabel != "" && q.Action != access.Register:
		// To go by the description only where there is no card would tell which hidden cards there are,
		// and to go by it in spite of a hidden card would allow what that card's label forbids.
		q.Described = false
		return nil
	}
	if id, known := v.Model.Classifier.TypeID(q.Document.Type); known {
		q.Document.Type = id
	}
	for id := range q.Document.IDs { // a misspelt id would slip past the denials that name it
		if err := v.CheckDefined(id); err != nil {
			return refusal.New(refusal.ErrInvalid, "input.Document", err)
		}
	}
	return nil
}
