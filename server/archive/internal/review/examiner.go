// Package review tells those who oversee access who has it, why, and what the audit log holds.
package review

import (
	"cmp"
	"context"
	"time"

	"dopusk/bundles"
	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
)

// A Service reviews one archive.
type Service struct{ *core.Core }

// An Examiner says why an answer is what it is, and who gets which, at one moment under one revision.
// It hides no card and no rule.
type Examiner struct {
	view *core.View // with no cards if there is no catalog
	now  time.Time

	core   *core.Core // nil if there is no state
	caller core.Caller
}

// Examiner is for admins and auditors: what it tells goes beyond what an application needs.
func (s *Service) Examiner(ctx context.Context, caller core.Caller) (*Examiner, error) {
	e, err := s.OwnersExaminer(ctx)
	if err != nil {
		return nil, err
	}
	standing, err := e.view.Standing(ctx, caller.User)
	if err != nil {
		return nil, err
	}
	if caller.App != "" || !standing.Reviewer {
		return nil, s.CloseRecord(s.NewRecord("explain", caller, e.view), refusal.New(refusal.ErrForbidden, "refusal.OnlyAdminExplains"))
	}
	if err := core.CheckUncapped(caller); err != nil {
		return nil, s.CloseRecord(s.NewRecord("explain", caller, e.view), err)
	}
	e.caller = caller
	return e, nil
}

// OwnersExaminer is for whoever owns the state folder.
func (s *Service) OwnersExaminer(ctx context.Context) (*Examiner, error) {
	v, err := s.View(ctx)
	return &Examiner{view: v, now: s.Now(), core: s.Core}, err
}

// RulesExaminer needs no state, and so takes every document as the rules alone classify it.
func RulesExaminer(ctx context.Context, source *bundles.Source, now time.Time) (*Examiner, error) {
	revision, err := source.Compile(ctx)
	if err == nil { // over itself no invariant is judged, so the witness of a broken one can be explained
		_, err = revision.AdmitOver(ctx, revision, now)
	}
	if err != nil {
		return nil, err
	}
	return RevisionExaminer(revision, now), nil
}

// RevisionExaminer is [RulesExaminer] for rules that need not pass their tests.
func RevisionExaminer(revision *bundles.Revision, now time.Time) *Examiner {
	return &Examiner{view: &core.View{Rules: (&core.Core{Now: func() time.Time { return now }}).NewRules(revision)}, now: now}
}

// record notes that the question was put, whatever the rules say of it.
func (e *Examiner) record(event, user string, in Inquiry) error {
	if e.core == nil {
		return nil
	}
	r := e.core.NewRecord(event, e.caller, e.view)
	r.Input.User, r.Input.Action, r.Input.Document = core.Clip(user), string(in.Action), classify.Parse(in.Document).Normal
	return e.core.CloseRecord(r, nil)
}

// An Inquiry is about one action on one document.
type Inquiry struct {
	Occasion
	Action   access.Action `json:"action"`
	Document string        `json:"document"`

	// Suppose takes a document that is not registered as the rules alone classify it. So does a Label or a Status.
	Suppose bool          `json:"suppose"`
	Label   string        `json:"label"`            // by default, the lowest
	Status  access.Status `json:"status,omitempty"` // by default, active

	// Given is what else people would give the supposed card: products and corrections. It too supposes one.
	Given *GivenCells `json:"given,omitempty"`
}

// GivenCells are a card's own products, and the corrections of what its designation says.
type GivenCells struct {
	Products []string `json:"products"`
	Type     string   `json:"type"`
	Section  string   `json:"section"`
	Class    string   `json:"class"`
}

// An Examined is the document that an answer is about.
type Examined struct {
	Document   *access.Document `json:"document"` // nil if it is neither registered nor supposed
	Registered bool             `json:"registered"`
}

func (e *Examiner) examine(in Inquiry) (Examined, error) {
	m := e.view.Model
	if err := in.Action.Check(); err != nil {
		return Examined{}, refusal.New(refusal.ErrInvalid, "input.Action", err)
	}
	if err := input.CheckDesignation(in.Document); err != nil {
		return Examined{}, refusal.New(refusal.ErrInvalid, "input.Document", err)
	}
	supposed := access.Document{Designation: in.Document, Label: cmp.Or(in.Label, m.Labels[0]), Status: in.Status}
	if g := in.Given; g != nil {
		supposed.Products, supposed.Type, supposed.Section, supposed.Class = g.Products, g.Type, g.Section, g.Class
	}
	for id := range supposed.IDs {
		if err := e.view.CheckDefined(id); err != nil {
			return Examined{}, refusal.From(refusal.ErrInvalid, err)
		}
	}
	if e.view.Cards != nil {
		if document, found := e.view.Find(in.Document); found {
			return Examined{&document, true}, nil
		}
		// Registering is asked of cards that are not there yet.
		if !in.Suppose && in.Label == "" && in.Status == "" && in.Given == nil && in.Action != access.Register {
			return Examined{}, nil
		}
	}
	return Examined{Document: new(m.Classify(supposed))}, nil
}

// A Person is what the rules know of a user, apart from free attributes.
type Person struct {
	Login     string   `json:"login"`
	Name      string   `json:"name"`
	Position  string   `json:"position"`
	Groups    []string `json:"groups"`
	Role      string   `json:"role"`
	Clearance string   `json:"clearance"`
	Disabled  bool     `json:"disabled"`
}

func personOf(u *access.User) Person {
	return Person{u.ID, u.Name, u.Position, u.Groups, u.Role, u.Clearance, u.Disabled}
}
