package archive

import (
	"context"
	"fmt"
	"strings"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/internal/audit"
)

// A Question asks whether a user may do something with a document.
type Question struct {
	Subject
	Action   access.Action
	Document access.Document // just its designation, unless Described
	// Described says that the application keeps the document itself, and gives its label, products
	// and corrections. If the catalog has the designation, the catalog's card counts.
	Described bool
}

// Decide answers one question, and names the revision of the rules that it went by.
// An unknown user, an unknown document and a hidden one all get false.
func (a *Archive) Decide(ctx context.Context, caller Caller, q Question) (allow bool, revision string, err error) {
	v, err := a.current(ctx)
	if err != nil {
		return false, "", err
	}
	var record audit.Record
	if err = a.decide(ctx, v, caller, &q, a.options.Now(), &record); err == nil {
		err = a.audit.Append(&record)
	}
	return err == nil && record.Result.Allow, v.ID, err
}

// DecideBatch answers questions in order, from one revision. One bad question fails them all.
func (a *Archive) DecideBatch(ctx context.Context, caller Caller, qs []Question) (allow []bool, revision string, err error) {
	v, err := a.current(ctx)
	if err != nil {
		return nil, "", err
	}
	allow, records, now := make([]bool, len(qs)), make([]*audit.Record, len(qs)), a.options.Now()
	for i := range qs {
		records[i] = new(audit.Record)
		if err := a.decide(ctx, v, caller, &qs[i], now, records[i]); err != nil {
			return nil, "", fmt.Errorf("requests[%d]: %w", i, err)
		}
		allow[i] = records[i].Result.Allow
	}
	allow, err = unless(allow, a.audit.Append(records...))
	return allow, v.ID, err
}

// decide fills in a blank record. It leaves it to its caller to log a decision, but logs a failure itself.
func (a *Archive) decide(ctx context.Context, v *view, caller Caller, q *Question, now time.Time, record *audit.Record) error {
	startRecord(record, "decide", caller, v, now)
	record.Input.User = recordedUser(caller, q.Subject)
	asked, err := v.question(ctx, caller, q.Subject, now)
	if err == nil {
		err = v.checkQuestion(caller, q)
	}
	var scopes *catalog.Reach
	if err == nil {
		recordContext(record, asked.Context)
		scopes, err = v.scopesOf(ctx, caller.party(), asked)
	}
	if err != nil {
		detail(record, "action", string(q.Action), "document", q.Document.Designation)
		return a.closeRecord(record, err)
	}
	record.Result.Allow = recordRules(record, v.rowsOver(make(access.Covering, 0, 16), scopes, q, record), q.Action)
	a.counters.decided(record.Result.Allow)
	return nil
}

// rowsOver appends the user's rows that cover the question's document. A missing one has none.
func (v *view) rowsOver(over access.Covering, scopes *catalog.Reach, q *Question, record *audit.Record) access.Covering {
	if q.Action != access.Register { // most questions name a stored card in normal form, which the index alone answers for
		if over, found := v.cards.Over(over, scopes, q.Document.Designation); found {
			record.Input.Action, record.Input.Document = string(q.Action), q.Document.Designation
			return over
		}
	}
	if document, found := v.documentOf(q, record); found {
		return scopes.Over(&document)
	}
	return nil
}

// documentOf notes a checked question in the record, and returns the document that a decision goes by.
func (v *view) documentOf(q *Question, record *audit.Record) (document access.Document, found bool) {
	document, found = v.find(q.Document.Designation)
	// Registering is asked of cards that are not there yet, and its answer must not tell whether one is.
	if q.Action == access.Register || !found && q.Described {
		document, found = v.Model.Classify(q.Document), true
		detail(record, "label", q.Document.Label, "products", strings.Join(q.Document.Products, "|"))
	}
	if record.Input.Action, record.Input.Document = string(q.Action), document.Designation; !found {
		record.Input.Document = classify.Parse(q.Document.Designation).Normal
	}
	return document, found
}

func (v *view) checkQuestion(caller Caller, q *Question) error {
	if err := q.Action.Check(); err != nil {
		return refuse(ErrInvalid, "`action`: %v", err)
	}
	if err := checkDesignation(q.Document.Designation); err != nil {
		return refuse(ErrInvalid, "`document`: %v", err)
	}
	switch {
	case !q.Described:
		return nil
	case caller.App == "":
		return refuse(ErrForbidden, "only an application may describe a document: give its designation alone")
	case q.Document.Label == "":
		return refuse(ErrInvalid, "`document`: a document that is described needs a `label`")
	}
	if id, known := v.Model.Classifier.TypeID(q.Document.Type); known {
		q.Document.Type = id
	}
	for id := range q.Document.IDs { // a misspelt id would slip past the denials that name it
		if err := v.checkDefined(id); err != nil {
			return refuse(ErrInvalid, "`document`: %v", err)
		}
	}
	return nil
}

// checkDefined may name any id in its hint, so its error is not for a user from whom products are hidden.
func (v *view) checkDefined(id access.ID) error {
	if !v.Model.Defines(id) {
		return fmt.Errorf("the rules have no %s %q%s", id.Kind, id.ID, access.DidYouMean(id.ID, v.Model.Names(id.Kind)))
	}
	return nil
}

// find looks a designation up, however it is typed. Most come in normal form, and need no parsing.
func (v *view) find(typed string) (access.Document, bool) {
	if document, found := v.cards.Document(typed); found {
		return document, true
	}
	return v.cards.Document(classify.Parse(typed).Normal)
}
