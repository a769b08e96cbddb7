package web

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
)

const shownCommits = 100

func (p *portal) mountOversight(e *echo.Echo) {
	e.GET("/help", p.page((*visit).help))
	e.GET("/admin/explain", p.admin((*visit).inquire))
	e.GET("/admin/audit", p.admin((*visit).auditLog))
	e.GET("/admin/tokens", p.admin((*visit).tokens))
	e.POST("/admin/tokens", p.admin((*visit).createToken))
	e.POST("/admin/tokens/revoke", p.admin((*visit).revokeToken))
	e.GET("/admin/history", p.admin((*visit).history))
	e.POST("/admin/history", p.admin((*visit).revert))
}

var userField = field{Key: "user", Heading: "User", Kind: "user"}

type tokensPage struct {
	Tokens []archive.Token
	App    string
	User   picker

	Failure, Success, Secret string
}

func (v *visit) tokens(w *archive.Workstation) error {
	return v.showTokens(w, http.StatusOK, tokensPage{})
}

func (v *visit) showTokens(w *archive.Workstation, status int, page tokensPage) error {
	page.Tokens, page.User = w.Tokens(), glossary{v.frame, w.Model}.picker(userField, page.User.Value, "—")
	return v.show(status, "admin_tokens", "Tokens", page)
}

func (v *visit) createToken(w *archive.Workstation) error {
	values, err := v.form()
	if err != nil {
		return err
	}
	var secret string
	user, err := glossary{v.frame, w.Model}.resolve("user", strings.TrimSpace(values.Get("user")))
	if err == nil {
		secret, err = w.CreateToken(v.Request().Context(), values.Get("app"), user)
	}
	if err != nil {
		status, message := v.explain(err)
		return v.showTokens(w, status, tokensPage{App: values.Get("app"), User: picker{Value: user}, Failure: message})
	}
	return v.showTokens(w, http.StatusOK, tokensPage{Secret: secret})
}

func (v *visit) revokeToken(w *archive.Workstation) error {
	values, err := v.form()
	if err == nil {
		err = w.RevokeToken(values.Get("id"))
	}
	if err != nil {
		return err
	}
	return v.goTo("/admin/tokens")
}

type historyPage struct {
	archive.Status
	Commits []archive.Commit

	Failure, Success string
}

func (v *visit) history(w *archive.Workstation) (err error) {
	page := historyPage{Status: w.Status()}
	if page.Commits, err = w.History(v.Request().Context(), shownCommits); err != nil {
		_, page.Failure = v.explain(err) // the state of the revision matters most when git fails
	}
	return v.show(http.StatusOK, "admin_history", "History", page)
}

func (v *visit) revert(*archive.Workstation) error {
	values, err := v.form()
	if err != nil || values.Get("commit") == "" || values.Get("base") == "" {
		return errBadForm
	}
	return v.confirm(archive.Change{Base: values.Get("base"), Revert: values.Get("commit")}, "/admin/history")
}
