// Package requesting takes employees' requests for access through their steps.
package requesting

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
	"dopusk/internal/message"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/smtp"
)

// maxPending bounds what one user can pile up before their head.
const maxPending = 20

var errNoRequest = refusal.New(refusal.ErrNotFound, "request.NotFound")

// A Service keeps the requests of one archive.
type Service struct {
	*core.Core
	mail *smtp.Server  // nil if no mail is sent
	news chan struct{} // wakes [Service.SendMail]
}

// New subscribes to the revisions, each of which may grant or close a request.
func New(c *core.Core, mail *smtp.Server) *Service {
	s := &Service{c, mail, make(chan struct{}, 1)}
	c.Subscribe(core.Subscriber{Entered: s.settle})
	return s
}

// Ask files a request for a product or a document. It never looks at a hidden card.
func (s *Service) Ask(ctx context.Context, caller core.Caller, wish requests.Request) error {
	_, err := core.Write(ctx, s.Core, "request", caller, core.Subject{}, func(w *core.Reader) (r requests.Request, err error) {
		r = requests.Request{
			ID: strings.ToLower(rand.Text()[:10]), User: w.User, Person: w.PersonOf(w.User), Document: classify.Parse(wish.Document).Normal,
			Action: wish.Action, Created: s.Now().UTC().Truncate(time.Second), State: requests.Open,
		}
		if r.Product, r.Typed, err = productOf(ctx, w, wish); err != nil {
			return r, err
		}
		if r.Reason, err = input.CleanText(message.Word("reason"), wish.Reason); err == nil {
			err = s.checkRequest(w, r)
		}
		if err != nil {
			return r, err
		}
		return r, s.putRequest(w, r)
	})
	return err
}

func (s *Service) checkRequest(w *core.Reader, r requests.Request) error {
	pending := slices.DeleteFunc(s.Requests.Values(), func(other requests.Request) bool { return other.User != r.User || !other.Pending() })
	switch {
	case len(slices.DeleteFunc([]string{r.Product, r.Typed, r.Document}, func(s string) bool { return s == "" })) != 1:
		return refusal.New(refusal.ErrInvalid, "request.NoSubject")
	case !slices.Contains(access.Ladder[:], r.Action):
		return refusal.New(refusal.ErrInvalid, "request.BadAction")
	case r.Reason == "":
		return refusal.New(refusal.ErrInvalid, "request.NoReason")
	case len(pending) >= maxPending:
		return refusal.New(refusal.ErrInvalid, "request.TooMany", len(pending))
	case r.Typed != "":
		return nil
	case r.Product != "":
		return w.CheckID("product", r.Product)
	}
	if err := input.CheckDesignation(r.Document); err != nil {
		return refusal.From(refusal.ErrInvalid, err)
	}
	return nil
}

func (s *Service) putRequest(w *core.Reader, r requests.Request) error {
	w.Record.Input.User, w.Record.Input.Document = r.User, r.Document
	core.Detail(w.Record, "request", r.ID, "state", string(r.State), "product", r.Product+r.Typed, "action", string(r.Action))
	if err := s.CommitRecord(w.Record); err != nil {
		return err
	}
	defer s.wake()
	return s.Requests.Put(r.ID, s.announced(r))
}

// An Inbox is the requests that concern a user, newest first.
type Inbox struct {
	Own, ToEndorse []requests.Request
	Grants         map[string]Grant // by the id of one's own request, while its rule is in the access map
	Form
}

// Inbox leaves out the requests for products that are hidden from the user.
func (s *Service) Inbox(ctx context.Context, reader *core.Reader) (inbox Inbox, err error) {
	if inbox.Form, err = formOf(ctx, reader); err != nil {
		return Inbox{}, err
	}
	for _, r := range s.requestsByAge() {
		if r.User == reader.User && !r.Former && reader.StillHolds(r.Person, r.User) && !reader.Hides(r.Product) {
			inbox.Own = append(inbox.Own, r)
		} else if endorses, err := mayEndorse(ctx, reader, r); err != nil {
			return Inbox{}, err
		} else if endorses {
			inbox.ToEndorse = append(inbox.ToEndorse, r)
		}
	}
	inbox.Grants = grantsOf(reader, inbox.Own, s.Now())
	return inbox, nil
}

func (s *Service) requestsByAge() []requests.Request {
	all := s.Requests.Values()
	slices.SortFunc(all, func(a, b requests.Request) int { return cmp.Or(b.Created.Compare(a.Created), cmp.Compare(a.ID, b.ID)) })
	return all
}

// mayEndorse takes a document's products from the rules alone: by its card's, a chief would learn that there is one.
// A product that is hidden from the requester is left out too, or its chief's answer would tell them of it.
func mayEndorse(ctx context.Context, r *core.Reader, request requests.Request) (bool, error) {
	if request.State != requests.Open || r.Hides(request.Product) {
		return false, nil
	}
	products := []string{request.Product}
	if request.Document != "" {
		products = slices.DeleteFunc(r.Model.Classify(access.Document{Designation: request.Document}).Products, r.Hides)
	}
	if request.Document != "" && len(products) > 0 {
		theirs, err := r.ScopesOf(ctx, r.Caller, policies.Question{User: request.User, Time: request.Created.In(r.Model.Location)})
		if err != nil {
			return false, err
		}
		products = slices.DeleteFunc(products, theirs.Hides)
	}
	return r.Policy.Endorses(ctx, r.User, request.User, products)
}

// Answer withdraws the caller's own request, or endorses or declines another's. An admin may decline any.
func (s *Service) Answer(ctx context.Context, caller core.Caller, id string, state requests.State, note string) error {
	_, err := core.Write(ctx, s.Core, "request", caller, core.Subject{}, func(w *core.Reader) (requests.Request, error) {
		r, _ := s.Requests.Get(id)
		endorses, err := mayEndorse(ctx, w, r)
		switch {
		case err != nil:
			return r, err
		case state == requests.Withdrawn && r.Pending() && r.User == w.User:
		case state == requests.Endorsed && endorses,
			state == requests.Declined && (endorses || r.Pending() && w.Oversee(ctx, caller, "refusal.ToDecline") == nil):
			r.By = w.User
			if r.Note, err = input.CleanText(message.Word("note"), note); err != nil {
				return r, err
			}
		default:
			return r, errNoRequest
		}
		r.State = state
		return r, s.putRequest(w, r)
	})
	return err
}

// Pending returns the requests that wait for an endorser or for the admin, newest first.
func (s *Service) Pending() []requests.Request {
	return slices.DeleteFunc(s.requestsByAge(), func(r requests.Request) bool { return !r.Pending() })
}
