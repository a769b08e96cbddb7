package archive

import (
	"cmp"
	"context"
	"slices"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
)

// An Outlook is what a page may tell a user apart from cards: who they are, and the words of the rules.
// A hidden product is absent from it.
type Outlook struct {
	Login, Name, Clearance string
	MayRegister, Overseer  bool
	Reviewer               bool // may read the rules and the audit log
	Zone                   *time.Location

	reader   *core.Reader
	jobs     *jobs
	language *message.Language
}

// Outlook reads no card, and so is not in the audit log.
func (s *Service) Outlook(ctx context.Context, caller Caller) (*Outlook, error) {
	if caller.App != "" {
		return nil, s.core.RecordRefusal(caller, refusal.New(ErrForbidden, "refusal.AppToken"))
	}
	if err := core.CheckUncapped(caller); err != nil {
		return nil, s.core.RecordRefusal(caller, err)
	}
	v, err := s.core.View(ctx)
	if err != nil {
		return nil, err
	}
	r, err := v.Reader(ctx, caller, Subject{}, s.core.Now(), new(audit.Record))
	if err != nil {
		return nil, err
	}
	user := v.Model.Users[r.User]
	if user == nil {
		return nil, ErrStranger
	}
	standing, err := v.Standing(ctx, r.User)
	return &Outlook{user.ID, cmp.Or(user.Name, user.ID), user.Clearance, r.MayRegister(), standing.Overseer, standing.Reviewer, v.Model.Location, r, s.jobs, message.LanguageOf(ctx)}, err
}

// RulesStatus tells a reviewer whether the newest rules are in force, and is empty for anyone else.
func (o *Outlook) RulesStatus() Status {
	if !o.Reviewer {
		return Status{}
	}
	return o.jobs.status.Of(o.reader.View, o.language)
}

// NameOf falls back on the id. Only the standards' own terms have English names.
func (o *Outlook) NameOf(kind, id string, english bool) string {
	c := o.reader.Model.Classifier
	switch {
	case kind == "product" && o.reader.Hides(id):
		return id
	case english && kind == "type":
		return cmp.Or(c.Types[id].NameEN, id)
	case english && kind == "section":
		return cmp.Or(c.Sections[id].NameEN, id)
	case english && kind == "class":
		return cmp.Or(c.Classes[id].NameEN, id)
	}
	return cmp.Or(o.reader.Model.Name(access.ID{Kind: kind, ID: id}), id)
}

// PersonName falls back on the login.
func (o *Outlook) PersonName(login string) string {
	if user := o.reader.Model.Users[login]; user != nil {
		return cmp.Or(user.Name, login)
	}
	return login
}

// IDs lists the labels, lowest first, the statuses, or the products, types, sections or classes, in order of id.
func (o *Outlook) IDs(kind string) (ids []string) {
	if kind == "label" {
		return slices.Clone(o.reader.Model.Labels)
	}
	if kind == "status" {
		return access.Statuses()
	}
	if slices.Contains([]string{"product", "type", "section", "class"}, kind) {
		for id := range o.reader.Names(kind) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// Parts returns what a product is directly made of.
func (o *Outlook) Parts(product string) []string {
	if o.reader.Hides(product) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(o.reader.Model.Parts(product)), o.reader.Hides)
}

// MayRelabel reports whether the user may change the label of any card.
func (o *Outlook) MayRelabel() bool { return len(o.reader.Scopes.Of(access.Relabel).Grants) > 0 }

// UsualFields names the fields that are commonest on the cards that the user may see.
func (o *Outlook) UsualFields() ([]string, error) { return reading.UsualFields(o.reader) }

// A Preview is how a designation would be classified.
type Preview struct {
	classify.Reading
	Products []string // those whose items hold its base
}

// Preview goes by the rules alone, and so tells nothing of which cards there are.
func (o *Outlook) Preview(typed string) (Preview, error) {
	if err := input.CheckDesignation(typed); err != nil {
		return Preview{}, refusal.From(ErrInvalid, err)
	}
	m := o.reader.Model
	return Preview{m.Classifier.ReadIn(o.language, typed), slices.DeleteFunc(m.Classify(access.Document{Designation: typed}).Products, o.reader.Hides)}, nil
}

// Inbox leaves out the requests for products that are hidden from the user.
func (o *Outlook) Inbox(ctx context.Context) (inbox Inbox, err error) {
	return o.jobs.requesting.Inbox(ctx, o.reader)
}

// Waiting counts the requests that the user can endorse, and those that an admin can grant.
func (o *Outlook) Waiting(ctx context.Context) (toEndorse, toGrant int, err error) {
	return o.jobs.requesting.Waiting(ctx, o.reader, o.Overseer)
}
