package web

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/server/archive"
)

var (
	stateNames = map[requests.State]string{
		requests.Open: "Waits for endorsement", requests.Endorsed: "Endorsed; waits for the admin",
		requests.Granted: "Granted", requests.Declined: "Declined", requests.Withdrawn: "Withdrawn",
	}
	actionNames = map[access.Action]string{access.Card: "Read the card", access.View: "View", access.Copy: "Take a copy"}
)

// State and Action put a request's members into words.
func (f frame) State(state requests.State) string { return f.T(stateNames[state]) }

func (f frame) Action(action access.Action) string { return f.T(actionNames[action]) }

func (frame) Ladder() []access.Action { return access.Ladder[:] }

type requestsPage struct {
	archive.Inbox
	Wish             requests.Request
	Failure, Success string
}

func (v *visit) requests() error {
	return v.showRequests(requests.Request{Document: v.QueryParam("document"), Action: access.View}, nil)
}

func (v *visit) showRequests(wish requests.Request, refusal error) (err error) {
	page, status := requestsPage{Wish: wish}, http.StatusOK
	if refusal != nil {
		status, page.Failure = v.explain(refusal)
	}
	if page.Inbox, err = v.frame.Inbox(v.Request().Context()); err != nil {
		return err
	}
	return v.show(status, "requests", "Requests", page)
}

func (v *visit) ask() error {
	f, err := v.form()
	if err != nil {
		return err
	}
	wish := requests.Request{Product: f.Get("product"), Document: f.Get("document"), Action: access.Action(f.Get("action")), Reason: f.Get("reason")}
	if err := v.archive.Ask(v.Request().Context(), v.caller, wish); err != nil {
		return v.showRequests(wish, err)
	}
	return v.goTo("/requests")
}

func (v *visit) answer() error {
	f, err := v.form()
	if err == nil {
		err = v.archive.Answer(v.Request().Context(), v.caller, f.Get("id"), requests.State(f.Get("state")), f.Get("note"))
	}
	if err != nil {
		return err
	}
	return v.goTo(map[bool]string{true: "/admin/requests", false: "/requests"}[f.Has("admin")])
}

type pendingPage struct {
	Requests []requests.Request
	Until    string
}

func (v *visit) pendingRequests(w *archive.Workstation) error {
	until := time.Now().In(v.frame.Zone).AddDate(0, 6, 0).Format(time.DateOnly)
	return v.show(http.StatusOK, "pending", "Requests", pendingPage{w.Requests(), until})
}

func (v *visit) grantRequest(w *archive.Workstation) error {
	f, err := v.form()
	if err != nil {
		return err
	}
	pending := w.Requests()
	i := slices.IndexFunc(pending, func(r requests.Request) bool { return r.ID == f.Get("id") })
	if i < 0 {
		return failure{http.StatusNotFound, "there is no such request, or it has been answered"}
	}
	r := pending[i]
	rule := access.Rule{
		ID: r.Rule(), Who: access.Who{User: []string{r.User}}, What: access.What{Product: []string{r.Product}},
		Allow: access.Action(f.Get("allow")), Until: f.Get("until"), Reason: r.Reason, ApprovedBy: cmp.Or(r.By, v.frame.Login),
	}
	if r.Document != "" {
		rule.What = access.What{Document: []string{r.Document}}
	}
	return v.showEffect(archive.Change{Base: w.Revision, Ops: []edit.Op{grantOp(rule)}}, confirmPage{Back: "/admin/requests", Reason: r.Reason}, nil)
}
