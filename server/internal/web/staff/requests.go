package staff

import (
	"net/http"
	"slices"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type requestsPage struct {
	archive.Inbox
	Draft            requests.Request
	Products         []string // to choose from
	Failure, Success string
}

func showRequests(c *frame.Context) error {
	return renderRequests(c, requests.Request{Document: c.QueryParam("document"), Action: access.View}, nil)
}

func renderRequests(c *frame.Context, draft requests.Request, refusal error) (err error) {
	page, status := requestsPage{Draft: draft}, http.StatusOK
	if refusal != nil {
		status, page.Failure = c.Explain(refusal)
	}
	if page.Inbox, err = c.Frame.Inbox(c.Ctx()); err != nil {
		return err
	}
	if page.Products, err = offeredProducts(c, page.Inbox); err != nil {
		return err
	}
	return pages.Show(c, status, "requests", c.T("page.Requests"), page)
}

func offeredProducts(c *frame.Context, inbox archive.Inbox) ([]string, error) {
	all := c.Frame.ByName("product")
	if !inbox.OnlyKnown {
		return all, nil
	}
	facets, err := c.Archive.Facets(c.Ctx(), c.Caller, archive.Query{})
	known := map[string]bool{}
	for _, product := range facets["product"] {
		known[product.ID] = true
	}
	return slices.DeleteFunc(all, func(id string) bool { return !known[id] }), err
}

func askForAccess(c *frame.Context) error {
	f, err := c.Form()
	if err != nil {
		return err
	}
	draft := requests.Request{Product: f.Get("product"), Typed: f.Get("typed"), Document: f.Get("document"), Action: access.Action(f.Get("action")), Reason: f.Get("reason")}
	if err := c.Archive.Ask(c.Ctx(), c.Caller, draft); err != nil {
		return renderRequests(c, draft, err)
	}
	return c.GoTo("/requests")
}

func answerRequest(c *frame.Context) error {
	f, err := c.Form()
	if err == nil {
		err = c.Archive.Answer(c.Ctx(), c.Caller, f.Get("id"), requests.State(f.Get("state")), f.Get("note"))
	}
	if err != nil {
		return err
	}
	return c.GoTo(map[bool]string{true: "/admin/requests", false: "/requests"}[f.Has("admin")])
}
