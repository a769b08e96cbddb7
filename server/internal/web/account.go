package web

import (
	"net/http"

	"dopusk/server/archive"
)

type accountPage struct {
	HasPassword      bool
	Sessions         []archive.Session
	Current          string
	Failure, Success string
}

var ways = map[string]string{"password": "Password", "kerberos": "Computer's account", "oidc": "Workplace account"}

func (accountPage) Ways() map[string]string { return ways }

func (v *visit) account() error { return v.showAccount(http.StatusOK, accountPage{}) }

func (v *visit) showAccount(status int, page accountPage) error {
	page.HasPassword, page.Sessions, page.Current = v.archive.HasPassword(v.caller), v.archive.Sessions(v.caller), v.caller.Session
	return v.show(status, "account", "Account", page)
}

func (v *visit) changePassword() error {
	values, err := v.form()
	switch {
	case err != nil:
	case values.Get("new") != values.Get("again"):
		err = failure{http.StatusBadRequest, "the two new passwords differ"}
	default:
		err = v.archive.ChangePassword(v.Request().Context(), v.caller, values.Get("old"), values.Get("new"))
	}
	if err != nil {
		status, message := v.explain(err)
		return v.showAccount(status, accountPage{Failure: message})
	}
	return v.showAccount(http.StatusOK, accountPage{Success: v.frame.T("The password is changed, and your other sessions have ended.")})
}

func (v *visit) endSessions() error {
	values, err := v.form()
	if err == nil {
		err = v.archive.EndSessions(v.caller, values.Get("session"))
	}
	if err != nil {
		return err
	}
	return v.goTo("/account")
}
