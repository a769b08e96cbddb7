package admin

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

const leaverPath = "/admin/users/leaver"

// recentDays is how far back a leaver's copies are shown.
const recentDays = 90

type leaverPage struct {
	archive.Holdings
	Login  string
	Model  *access.Model
	Staff  *userPanel
	Uses   []string
	Copies archive.AuditPage

	Failure, Success string
}

func (leaverPage) Days() int { return recentDays }

func showLeaver(c *frame.Context, _ *archive.Workstation) error {
	return renderLeaver(c, http.StatusOK, leaverPage{Login: c.QueryParam("id")})
}

// renderLeaver takes a new workstation, because the last step has changed what it shows.
func renderLeaver(c *frame.Context, status int, page leaverPage) error {
	w, err := c.Archive.Workstation(c.Ctx(), c.Caller)
	if err != nil {
		return err
	}
	if page.Login = access.Login(page.Login); w.Model.Users[page.Login] == nil {
		return errNoItem
	}
	if page.Holdings, err = w.Holdings(page.Login); err != nil {
		return err
	}
	copies := archive.AuditFilter{User: page.Login, Event: "copy", From: time.Now().AddDate(0, 0, -recentDays)}
	if page.Copies, err = w.Audit(c.Ctx(), copies, 0, frame.PageSize); err != nil { // a log that cannot be read must not hide the button
		_, failure := c.Explain(err)
		page.Failure = cmp.Or(page.Failure, failure)
	}
	page.Model, page.Staff, page.Uses = w.Model, userPanelOf(c, w, page.Login), w.UsesOf("users", page.Login)
	return pages.Show(c, status, "leaver", c.T("leaver.Title", c.Frame.PersonName(page.Login)), page)
}

func dismiss(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	status, page := http.StatusOK, leaverPage{Login: values.Get("id")}
	saved, err := w.Dismiss(c.Ctx(), page.Login, cmp.Or(strings.TrimSpace(values.Get("reason")), c.T("leaver.Reason", page.Login)))
	switch {
	case err != nil:
		status, page.Failure = c.Explain(err)
		page.Failure = c.T("leaver.NotWhole") + " " + page.Failure
	case saved.Live:
		page.Success = c.T("leaver.Done")
	default:
		page.Success = c.T("admin.SavedOnBranch", saved.Branch)
	}
	return renderLeaver(c, status, page)
}
