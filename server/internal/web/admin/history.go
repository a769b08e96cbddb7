package admin

import (
	"net/http"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

const shownCommits = 100

type historyPage struct {
	archive.Status
	Commits []archive.Commit

	Failure, Success string
}

func showHistory(c *frame.Context, w *archive.Workstation) (err error) {
	page := historyPage{Status: w.Status()}
	if page.Commits, err = w.History(c.Ctx(), shownCommits); err != nil {
		_, page.Failure = c.Explain(err) // the state of the revision matters most when git fails
	}
	return pages.Show(c, http.StatusOK, "history", c.T("admin.History"), page)
}

func revert(c *frame.Context, _ *archive.Workstation) error {
	values, err := c.Form()
	if err != nil || values.Get("commit") == "" || values.Get("base") == "" {
		return frame.ErrBadForm
	}
	return confirm(c, archive.Change{Base: values.Get("base"), Revert: values.Get("commit")}, "/admin/history")
}
