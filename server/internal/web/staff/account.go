package staff

import (
	"net/http"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type accountPage struct {
	HasPassword      bool
	Sessions         []archive.Session
	Current          string
	Failure, Success string
}

func showAccount(c *frame.Context) error { return renderAccount(c, http.StatusOK, accountPage{}) }

func renderAccount(c *frame.Context, status int, page accountPage) error {
	page.HasPassword, page.Sessions, page.Current = c.Archive.HasPassword(c.Caller), c.Archive.Sessions(c.Caller), c.Caller.Session
	return pages.Show(c, status, "account", c.T("page.Account"), page)
}

func changePassword(c *frame.Context) error {
	values, err := c.Form()
	switch {
	case err != nil:
	case values.Get("new") != values.Get("again"):
		err = frame.Refuse(http.StatusBadRequest, "portal.PasswordsDiffer")
	default:
		err = c.Archive.ChangePassword(c.Ctx(), c.Caller, values.Get("old"), values.Get("new"))
	}
	if err != nil {
		status, text := c.Explain(err)
		return renderAccount(c, status, accountPage{Failure: text})
	}
	return renderAccount(c, http.StatusOK, accountPage{Success: c.T("page.PasswordChanged")})
}

func endSessions(c *frame.Context) error {
	values, err := c.Form()
	if err == nil {
		err = c.Archive.EndSessions(c.Caller, values.Get("session"))
	}
	if err != nil {
		return err
	}
	return c.GoTo("/account")
}
