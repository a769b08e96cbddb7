package admin

import (
	"net/http"
	"strings"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

var userField = field{Key: "user", Heading: "admin.User", Kind: "user"}

type tokensPage struct {
	Tokens []archive.Token
	App    string
	User   picker

	Failure, Success, Secret string
}

func showTokens(c *frame.Context, w *archive.Workstation) error {
	return renderTokens(c, w, http.StatusOK, tokensPage{})
}

func renderTokens(c *frame.Context, w *archive.Workstation, status int, page tokensPage) error {
	page.Tokens, page.User = w.Tokens(), glossary{c.Frame, w.Model}.picker(userField, page.User.Value, "—")
	return pages.Show(c, status, "tokens", c.T("admin.Tokens"), page)
}

func createToken(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	var secret string
	user, err := glossary{c.Frame, w.Model}.resolve("user", strings.TrimSpace(values.Get("user")))
	if err == nil {
		secret, err = w.CreateToken(c.Ctx(), values.Get("app"), user)
	}
	if err != nil {
		status, text := c.Explain(err)
		return renderTokens(c, w, status, tokensPage{App: values.Get("app"), User: picker{Value: user}, Failure: text})
	}
	return renderTokens(c, w, http.StatusOK, tokensPage{Secret: secret})
}

func revokeToken(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err == nil {
		err = w.RevokeToken(values.Get("id"))
	}
	if err != nil {
		return err
	}
	return c.GoTo("/admin/tokens")
}
