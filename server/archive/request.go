package archive

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/policies"
)

// maxPending bounds what one user can pile up before their head.
const maxPending = 20

var errNoRequest = refuse(ErrNotFound, "there is no such request, or it has been answered")

// Ask files a request for a product or a document. It never looks at the catalog.
func (a *Archive) Ask(ctx context.Context, caller Caller, wish requests.Request) error {
	_, err := writing(ctx, a, "request", caller, Subject{}, func(w *writer) (r requests.Request, err error) {
		r = requests.Request{
			ID: strings.ToLower(rand.Text()[:10]), User: w.user, Product: wish.Product, Document: classify.Parse(wish.Document).Normal,
			Action: wish.Action, Created: a.options.Now().UTC().Truncate(time.Second), State: requests.Open,
		}
		if r.Reason, err = cleanText("reason", wish.Reason); err == nil {
			err = w.checkRequest(r)
		}
		if err != nil {
			return r, err
		}
		return r, w.putRequest(r)
	})
	return err
}

func (w *writer) checkRequest(r requests.Request) error {
	pending := slices.DeleteFunc(w.archive.requests.Values(), func(other requests.Request) bool { return other.User != r.User || !other.Pending() })
	switch {
	case (r.Product == "") == (r.Document == ""):
		return refuse(ErrInvalid, "name either a product or a designation")
	case !slices.Contains(access.Ladder[:], r.Action):
		return refuse(ErrInvalid, "`action` must be card, view or copy")
	case r.Reason == "":
		return refuse(ErrInvalid, "say why you need it")
	case len(pending) >= maxPending:
		return refuse(ErrInvalid, "you have %d requests that wait for an answer: withdraw one first", len(pending))
	case r.Product != "":
		return w.checkID("product", r.Product)
	}
	if err := checkDesignation(r.Document); err != nil {
		return refuse(ErrInvalid, "%v", err)
	}
	return nil
}

func (w *writer) putRequest(r requests.Request) error {
	w.record.Input.User, w.record.Input.Document = r.User, r.Document
	detail(w.record, "request", r.ID, "state", string(r.State), "product", r.Product, "action", string(r.Action))
	if err := w.archive.commitRecord(w.record); err != nil {
		return err
	}
	return w.archive.requests.Put(r.ID, r)
}

// settleRequests marks those whose rule has come into force, so that they stay granted once it is removed.
// It must be called between beginWrite and done.
func (a *Archive) settleRequests(v *view) {
	for _, r := range a.requests.Values() {
		if !r.Pending() || v.Model.Rules[r.Rule()] == nil {
			continue
		}
		r.State = requests.Granted
		if err := a.requests.Put(r.ID, r); err != nil {
			a.options.Log.Warn("a request was not marked as granted", "request", r.ID, "error", err)
		}
	}
}

// An Inbox is the requests that concern a user, newest first.
type Inbox struct{ Own, ToEndorse []requests.Request }

// Inbox leaves out the requests for products that are hidden from the user.
func (o *Outlook) Inbox(ctx context.Context) (inbox Inbox, err error) {
	for _, r := range o.archive.requestsByAge() {
		if r.User == o.Login && !o.reader.hides(r.Product) {
			inbox.Own = append(inbox.Own, r)
		} else if endorses, err := o.reader.endorses(ctx, r); err != nil {
			return Inbox{}, err
		} else if endorses {
			inbox.ToEndorse = append(inbox.ToEndorse, r)
		}
	}
	return inbox, nil
}

func (a *Archive) requestsByAge() []requests.Request {
	all := a.requests.Values()
	slices.SortFunc(all, func(a, b requests.Request) int { return cmp.Or(b.Created.Compare(a.Created), cmp.Compare(a.ID, b.ID)) })
	return all
}

// endorses takes a document's products from the rules alone: by its card's, a chief would learn that there is one.
// A product that is hidden from the requester is left out too, or its chief's answer would tell them of it.
func (r *reader) endorses(ctx context.Context, request requests.Request) (bool, error) {
	if request.State != requests.Open || r.hides(request.Product) {
		return false, nil
	}
	products := []string{request.Product}
	if request.Document != "" {
		products = slices.DeleteFunc(r.Model.Classify(access.Document{Designation: request.Document}).Products, r.hides)
	}
	if request.Document != "" && len(products) > 0 {
		theirs, err := r.scopesOf(ctx, r.asker, policies.Question{User: request.User, Time: request.Created.In(r.Model.Location)})
		if err != nil {
			return false, err
		}
		products = slices.DeleteFunc(products, theirs.Hides)
	}
	return r.Policy.Endorses(ctx, r.user, request.User, products)
}

// Answer withdraws the caller's own request, or endorses or declines another's. An admin may decline any.
func (a *Archive) Answer(ctx context.Context, caller Caller, id string, state requests.State, note string) error {
	_, err := writing(ctx, a, "request", caller, Subject{}, func(w *writer) (requests.Request, error) {
		r, _ := a.requests.Get(id)
		endorses, err := w.endorses(ctx, r)
		switch {
		case err != nil:
			return r, err
		case state == requests.Withdrawn && r.Pending() && r.User == w.user:
		case state == requests.Endorsed && endorses,
			state == requests.Declined && (endorses || r.Pending() && w.oversee(ctx, caller, "decline") == nil):
			r.By = w.user
			if r.Note, err = cleanText("note", note); err != nil {
				return r, err
			}
		default:
			return r, errNoRequest
		}
		r.State = state
		return r, w.putRequest(r)
	})
	return err
}

// Requests returns those that wait for an endorser or for the admin, newest first.
func (w *Workstation) Requests() []requests.Request {
	return slices.DeleteFunc(w.archive.requestsByAge(), func(r requests.Request) bool { return !r.Pending() })
}
