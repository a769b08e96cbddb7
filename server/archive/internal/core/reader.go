package core

import (
	"context"
	"maps"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
)

// A Reader is one user at one moment under one view, with what they may reach.
type Reader struct {
	*View
	Caller Caller
	User   string
	Scopes *catalog.Reach
	Record *audit.Record // of the operation, to be filled in as it goes
}

// Reader checks that the caller may speak for the subject, and asks the policy.
func (v *View) Reader(ctx context.Context, caller Caller, subject Subject, now time.Time, record *audit.Record) (*Reader, error) {
	q, err := v.Question(ctx, caller, subject, now)
	if err != nil {
		return nil, err
	}
	RecordContext(record, q.Context)
	scopes, err := v.ScopesOf(ctx, caller, q)
	return &Reader{v, caller, q.User, scopes, record}, err
}

// Writer is [View.Reader] for a write, which is always a user's own.
func (v *View) Writer(ctx context.Context, caller Caller, subject Subject, now time.Time, record *audit.Record) (*Reader, error) {
	switch {
	case caller.User == "":
		return nil, refusal.New(refusal.ErrForbidden, "refusal.AppWrites")
	case subject.User != "" && access.Login(subject.User) != caller.User:
		return nil, refusal.New(refusal.ErrForbidden, "refusal.WriteForOthers")
	}
	return v.Reader(ctx, caller, subject, now, record)
}

// Read runs a read on behalf of a user, and records it.
func Read[T any](ctx context.Context, c *Core, event string, caller Caller, subject Subject, read func(*Reader) (T, error)) (result T, err error) {
	v, err := c.View(ctx)
	if err != nil {
		return result, err
	}
	record := c.RecordFor(event, caller, subject, v)
	r, err := v.Reader(ctx, caller, subject, c.Now(), record)
	if err == nil {
		result, err = read(r)
	}
	return Unless(result, c.CloseRecord(record, err))
}

// Write decides and writes under one lock, so that no change of the rules or the card comes between.
func Write[T any](ctx context.Context, c *Core, event string, caller Caller, subject Subject, write func(*Reader) (T, error)) (result T, err error) {
	err = c.Locked(ctx, func(v *View) error {
		record := c.RecordFor(event, caller, subject, v)
		w, err := v.Writer(ctx, caller, subject, c.Now(), record)
		if err == nil {
			result, err = write(w)
		}
		return c.CloseRecord(record, err)
	})
	return Unless(result, err)
}

// Unless gives no result beside an error.
func Unless[T any](result T, err error) (T, error) {
	if err != nil {
		var nothing T
		return nothing, err
	}
	return result, nil
}

// Hides reports whether the product is hidden from the reader.
func (r *Reader) Hides(product string) bool { return r.Scopes.Hides(product) }

// MayRegister reports whether the reader may register any card.
func (r *Reader) MayRegister() bool { return len(r.Scopes.Of(access.Register).Grants) > 0 }

// Open returns the stored card if the reader may do the action with it.
func (r *Reader) Open(designation string, action access.Action) (*catalog.Card, error) {
	document, found := r.Find(designation)
	r.Record.Input.Action = string(action)
	if !found {
		r.Record.Input.Document = Clip(classify.Parse(designation).Normal)
		return nil, refusal.ErrNotFound
	}
	r.Record.Input.Document = document.Designation
	over := r.Scopes.Over(&document)
	allow := RecordRules(r.Record, over, action)
	if !over.Can().Has(access.Card) {
		return nil, refusal.ErrNotFound
	}
	if !allow {
		return nil, refusal.New(refusal.ErrForbidden, "card.MayNot", r.User, message.Word(action))
	}
	return r.Stored(document.Designation)
}

// FirstBarred names the first stored card of a planned batch on which the reader lacks the action, if there is one.
func (r *Reader) FirstBarred(ctx context.Context, batch *catalog.Batch, action access.Action) (barred string, err error) {
	over := make(access.Covering, 0, 16)
	err = batch.EachPlanned(func(designation string) error {
		if over, found := r.Cards.Over(over, r.Scopes, designation); barred == "" && found && !over.Can().Has(action) {
			barred = designation
		}
		return ctx.Err()
	})
	return barred, err
}

// CheckID treats a hidden product as one that the rules do not have, in its hint too.
func (r *Reader) CheckID(kind, id string) error {
	if r.Model.Defines(access.ID{Kind: kind, ID: id}) && (kind != "product" || !r.Hides(id)) {
		return nil
	}
	return refusal.From(refusal.ErrInvalid, unknownID(access.ID{Kind: kind, ID: id}, r.Names(kind)))
}

// Names leaves out the hidden products.
func (r *Reader) Names(kind string) map[string]string {
	names := r.Model.Names(kind)
	maps.DeleteFunc(names, func(id, _ string) bool { return kind == "product" && r.Hides(id) })
	return names
}
