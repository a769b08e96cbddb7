package bundles

import (
	"cmp"
	"slices"

	"dopusk/bundles/internal/proof"
	"dopusk/data/access"
	"dopusk/internal/message"
)

// An InvariantResult is the outcome of one of the folder's `invariants:`.
type InvariantResult struct {
	ID      string       `json:"id"`
	Place   access.Place `json:"place"`
	Failure string       `json:"failure,omitempty"` // empty if it holds
	Users   []string     `json:"users,omitempty"`   // all for whom it is broken or not proven
	Witness *Breach      `json:"witness,omitempty"` // nil if it holds, or is only not proven

	Origin message.Origin `json:"-"` // of the failure, for the portal, which translates it
}

// A Breach is a user, a card and a day on which an invariant does not hold.
type Breach struct {
	User     string          `json:"user"`
	Document access.Document `json:"document"`
	On       string          `json:"on"`
	Rules    []string        `json:"rules"`             // the grants that break a `never`, or the denials that break an `always`
	Assumes  []string        `json:"assumes,omitempty"` // the site's rows on whose time or context it depends
}

func (i InvariantResult) failed() bool { return i.Failure != "" }

func (i InvariantResult) problem() access.Problem {
	return access.Problem{Place: i.Place, Message: i.Failure, Origin: i.Origin}
}

// resultOf tells of the first user with the surest witness.
func (r *Revision) resultOf(invariant *access.Invariant, breaches []proof.Breach) InvariantResult {
	result := InvariantResult{ID: invariant.ID, Place: invariant.Place}
	if len(breaches) == 0 {
		return result
	}
	doubt := func(b proof.Breach) int {
		if b.Witness == nil {
			return 2
		}
		return min(len(b.Witness.Assumes), 1)
	}
	shown := slices.MinFunc(breaches, func(a, b proof.Breach) int { return cmp.Compare(doubt(a), doubt(b)) })
	var others []string
	for _, b := range breaches {
		if result.Users = append(result.Users, b.User); b.User != shown.User {
			others = append(others, b.User)
		}
	}
	var failure *message.Message
	if w := shown.Witness; w != nil {
		result.Witness = &Breach{shown.User, w.Document, w.On, append(append([]string{}, w.Grants...), w.Denials...), w.Assumes}
		failure = r.broken(invariant, result.Witness)
	} else {
		failure = message.New("invariant.NotProven", invariant.ID, shown.User, shown.NotProven)
	}
	if others != nil {
		failure = message.New("invariant.Others", failure, message.Capped(others, maxNamed))
	}
	result.Failure, result.Origin = failure.Error(), failure.Origin()
	return result
}

func (r *Revision) broken(invariant *access.Invariant, b *Breach) *message.Message {
	fact := message.New("test.Can", b.User, message.Word(invariant.Never), b.Document.Designation)
	if invariant.Always != "" {
		fact = message.New("test.Cannot", b.User, message.Word(invariant.Always), b.Document.Designation)
	}
	cause := r.because(invariant.Never != "", b.Rules, b.Rules)
	if b.Assumes != nil {
		cause = message.New("invariant.Assumes", cause, r.cite(b.Assumes))
	}
	return message.New("invariant.Broken", invariant.ID, message.Day(b.On), fact, r.cellsOf(&b.Document), cause)
}

func (r *Revision) cellsOf(d *access.Document) *message.Message {
	var cells []*message.Message
	for id := range d.IDs {
		value := message.Named(id.ID, r.Model.Name(id))
		if id.Kind == "status" {
			value = message.Word(id.ID)
		}
		cells = append(cells, message.Concat(message.Word(id.Kind), " ", value))
	}
	if len(d.Products) == 0 {
		cells = append(cells, message.New("invariant.NoProduct"))
	}
	return message.Join(cells, ", ")
}
