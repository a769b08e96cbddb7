package usage

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/message"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/diff"
	"dopusk/server/internal/stores"
)

// viewingPause is the longest time between two pages of one viewing.
const viewingPause = 30 * time.Minute

// A Change is two revisions to put past requests to.
type Change struct {
	Old, New           diff.Side
	OldCards, NewCards *catalog.Snapshot // the same cards, under each
	Fixed              bool              // ask at the sides' very moments, and not at each record's hour
}

type replayer struct {
	log      stores.AuditReader
	old, new *asker
	renamed  moves
	span     Span
}

func newReplayer(ctx context.Context, c *core.Core, change Change, since time.Time) (r *replayer, err error) {
	r = &replayer{old: newAsker(c, change.Old.Revision, change.OldCards, change.Old.Time), new: newAsker(c, change.New.Revision, change.NewCards, change.New.Time)}
	r.old.fixed, r.new.fixed = change.Fixed, change.Fixed
	if r.log, err = c.Audit.Read(); err != nil {
		return nil, err
	}
	if r.span, err = spanOf(ctx, r.log, since); err != nil {
		return nil, err
	}
	r.renamed, err = movesSince(ctx, r.log, since)
	return r, err
}

// An outcome is what would become of a request that was allowed.
type outcome uint8

const (
	allowed        outcome = iota
	refused                // by the new revision alone
	refusedAlready         // by both
	gone                   // its card is no longer there
	partial                // its record lacks something that the answer depends on
)

// judge puts the record's document under its present designation.
func (r *replayer) judge(ctx context.Context, e *entry) (outcome, error) {
	if !isSupposed(e) {
		e.Input.Document = r.renamed.follow(e.Input.Document, e.Time)
	}
	user := r.new.LoginsNow(r.old.PersonOf(e.Input.User), e.Input.User)[0]
	if o, err := r.new.answer(ctx, user, e); err != nil || o != refused {
		return o, err
	}
	o, err := r.old.answer(ctx, e.Input.User, e)
	if o == refused {
		return refusedAlready, err
	}
	return refused, err
}

// isSupposed tells a question about a document that was not taken from the catalog.
func isSupposed(e *entry) bool {
	return e.Input.Action == access.Register || e.Input.Details.Label != ""
}

// answer goes the way of a decision: the catalog's card counts, and otherwise the application's description.
func (a *asker) answer(ctx context.Context, user string, e *entry) (outcome, error) {
	in, details := &e.Input, &e.Input.Details
	if details.Context != "" && a.Policy.LacksContext(policies.Question{}) {
		return partial, nil
	}
	scopes, err := a.scopes(ctx, user, e)
	if err != nil {
		return refused, err
	}
	over, found := a.Cards.Over(make(access.Covering, 0, 16), scopes, in.Document)
	if !found || in.Action == access.Register {
		switch {
		case !isSupposed(e):
			return gone, nil
		case core.IsClipped(details.Products):
			return partial, nil
		}
		d := access.Document{
			Designation: in.Document, Products: strings.FieldsFunc(details.Products, func(r rune) bool { return r == '|' }),
			Type: details.Type, Section: details.Section, Class: details.Class, Label: details.Label, Status: details.Status,
		}
		for id := range d.IDs {
			if !a.Model.Defines(id) { // the question itself would be refused
				return refused, nil
			}
		}
		over = scopes.Over(new(a.Model.Classify(d)))
	}
	if over.Can().Has(in.Action) {
		return allowed, nil
	}
	return refused, nil
}

// Replay finds the decisions, cards, views and copies since that time which were allowed, and which the new revision refuses.
func Replay(ctx context.Context, c *core.Core, change Change, since time.Time) (*diff.Replay, error) {
	r, err := newReplayer(ctx, c, change, since)
	if err != nil {
		return nil, err
	}
	type verdict struct {
		*entry
		outcome
	}
	judge := func(ctx context.Context, e *entry) (*verdict, error) {
		if !e.Result.Allow {
			return nil, nil
		}
		o, err := r.judge(ctx, e)
		return &verdict{e, o}, err
	}
	var counts [partial + 1]int
	t := tally{places: map[request]int{}, lastPage: map[viewing]time.Time{}}
	r.span.Garbled, err = read(ctx, r.log, audit.Query{Filter: audit.Filter{Events: openings, From: since}}, judge, func(v *verdict) error {
		if counts[v.outcome]++; v.outcome == refused || v.outcome == refusedAlready {
			t.add(v.entry, v.outcome == refusedAlready)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(t.rows, func(a, b diff.Refusal) int {
		return cmp.Or(cmp.Compare(a.User, b.User), cmp.Compare(a.Document, b.Document), cmp.Compare(a.Action.Bit(), b.Action.Bit()))
	})
	zone := change.New.Model.Location
	notes := r.span.notes(zone)
	if counts[gone] > 0 {
		notes = append(notes, message.New("replay.Gone", counts[gone]))
	}
	if counts[partial] > 0 {
		notes = append(notes, message.New("replay.Partial", counts[partial]))
	}
	return &diff.Replay{Since: since.In(zone), Records: counts[allowed] + counts[refused] + counts[refusedAlready], Refusals: t.rows, Notes: notes}, nil
}

type request struct {
	user, document string
	action         access.Action
}

type viewing struct {
	place         int
	file, version string
}

// A tally takes records in order of time.
type tally struct {
	rows     []diff.Refusal
	places   map[request]int
	lastPage map[viewing]time.Time
}

func (t *tally) add(e *entry, already bool) {
	key := request{e.Input.User, e.Input.Document, e.Input.Action}
	place, known := t.places[key]
	if !known {
		place, t.places[key] = len(t.rows), len(t.rows)
		t.rows = append(t.rows, diff.Refusal{User: key.user, Action: key.action, Document: key.document, Already: true})
	}
	row := &t.rows[place]
	row.Last, row.Already = later(row.Last, e.Time), row.Already && already
	if e.Event == "view" {
		v := viewing{place, e.Input.Details.File, e.Input.Details.Version}
		before := t.lastPage[v]
		if t.lastPage[v] = e.Time; e.Time.Sub(before) <= viewingPause {
			return
		}
	}
	row.Times++
}
