package admin

import (
	"net/http"
	"slices"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

const unusedPath = "/admin/rules/unused"

type unusedPage struct {
	archive.Usage // with only the page's rules
	Model         *access.Model
	Base          string
	Pager         pager

	Failure, Success string
}

func showUnused(c *frame.Context, w *archive.Workstation) error {
	return renderUnused(c, w, http.StatusOK, "")
}

func renderUnused(c *frame.Context, w *archive.Workstation, status int, failure string) (err error) {
	page := unusedPage{Model: w.Model, Base: w.Revision, Failure: failure}
	if page.Usage, err = w.Usage(c.Ctx()); err != nil {
		return err
	}
	page.Rules, page.Pager = paginate(c, slices.DeleteFunc(page.Rules, func(g archive.GrantUsage) bool { return g.UsedBy > 0 }))
	return pages.Show(c, status, "unused", c.T("usage.Title"), page)
}

// endGrants previews the deletion of the chosen grants.
func endGrants(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil || values.Get("base") == "" {
		return frame.ErrBadForm
	}
	change := archive.Change{Base: values.Get("base")}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(values["rule"]))) {
		if rule := w.Model.Rules[id]; rule != nil && rule.Allow == "" { // to end a denial would widen access
			return frame.ErrBadForm
		}
		change.Ops = append(change.Ops, edit.Op{List: "rules", ID: id, Delete: true})
	}
	if change.Ops == nil {
		return renderUnused(c, w, http.StatusBadRequest, c.T("usage.NoneChosen"))
	}
	return renderEffect(c, change, confirmPage{Back: unusedPath, Reason: c.T("usage.Reason")}, nil)
}
