package admin

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type pendingPage struct {
	Requests []requests.Request
	Until    string

	glossary glossary
}

var productField = field{Key: "product", Heading: "page.Product", Kind: "product"}

// ProductPicker asks which product the typed words mean.
func (p pendingPage) ProductPicker(typed string) picker {
	id, err := p.glossary.resolve("product", typed)
	if err != nil {
		id = ""
	}
	picker := p.glossary.picker(productField, id, p.glossary.frame.T("page.Product")+"…")
	picker.Required = true
	return picker
}

func showRequests(c *frame.Context, w *archive.Workstation) error {
	until := time.Now().In(c.Frame.Zone).AddDate(0, 6, 0).Format(time.DateOnly)
	return pages.Show(c, http.StatusOK, "pending", c.T("page.Requests"), pendingPage{w.Requests(), until, glossary{c.Frame, w.Model}})
}

func grantRequest(c *frame.Context, w *archive.Workstation) error {
	f, err := c.Form()
	if err != nil {
		return err
	}
	pending := w.Requests()
	i := slices.IndexFunc(pending, func(r requests.Request) bool { return r.ID == f.Get("id") })
	if i < 0 {
		return frame.Refuse(http.StatusNotFound, "request.NotFound")
	}
	r := pending[i]
	if r.Typed != "" {
		if r.Product, err = (glossary{c.Frame, w.Model}).resolve("product", cmp.Or(f.Get("product"), r.Typed)); err != nil {
			return err
		}
	}
	rule := access.Rule{
		ID: r.Rule(), Who: access.Who{User: []string{r.User}}, What: access.What{Product: []string{r.Product}},
		Allow: access.Action(f.Get("allow")), Until: f.Get("until"), Reason: r.Reason, ApprovedBy: cmp.Or(r.By, c.Frame.Login),
	}
	if r.Document != "" {
		rule.What = access.What{Document: []string{r.Document}}
	}
	return confirm(c, archive.Change{Base: w.Revision, Ops: []edit.Op{grantOp(rule)}}, "/admin/requests")
}
