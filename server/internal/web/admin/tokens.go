package admin

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"dopusk/server/archive"
	"dopusk/server/internal/scope"
	"dopusk/server/internal/web/frame"
)

var (
	userField     = field{Key: "user", Heading: "admin.User", Kind: "user"}
	maxLabelField = field{Key: "max_label", Heading: "token.MaxLabel", Kind: "label"}
)

type tokensPage struct {
	Tokens         []archive.Token
	Asked          url.Values // of a form that was refused
	User, MaxLabel picker

	Failure, Success, Secret string
}

func (tokensPage) Scopes() []string { return scope.Names }

func (p tokensPage) HasScope(name string) bool { return slices.Contains(p.Asked["scope"], name) }

func showTokens(c *frame.Context, w *archive.Workstation) error {
	return renderTokens(c, w, http.StatusOK, tokensPage{})
}

func renderTokens(c *frame.Context, w *archive.Workstation, status int, page tokensPage) error {
	g := glossary{c.Frame, w.Model}
	page.Tokens, page.User, page.MaxLabel = w.Tokens(), g.picker(userField, page.Asked.Get("user"), "—"), g.picker(maxLabelField, page.Asked.Get("max_label"), "—")
	return pages.Show(c, status, "tokens", c.T("admin.Tokens"), page)
}

func createToken(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	var secret string
	user, errUser := glossary{c.Frame, w.Model}.resolve("user", strings.TrimSpace(values.Get("user")))
	limits, err := readLimits(c, values)
	if err = cmp.Or(errUser, err); err == nil {
		secret, err = w.CreateLimitedToken(c.Ctx(), archive.Caller{App: values.Get("app"), User: user}, limits)
	}
	if err != nil {
		status, text := c.Explain(err)
		return renderTokens(c, w, status, tokensPage{Asked: values, Failure: text})
	}
	return renderTokens(c, w, http.StatusOK, tokensPage{Secret: secret})
}

func readLimits(c *frame.Context, values url.Values) (limits archive.TokenLimits, err error) {
	for _, name := range values["scope"] {
		if limits.Scope.UnmarshalText([]byte(name)) != nil {
			return limits, frame.ErrBadForm
		}
	}
	if rate := strings.TrimSpace(values.Get("rate")); rate != "" {
		if limits.Rate, err = strconv.Atoi(rate); err != nil || limits.Rate < 1 {
			return limits, frame.Refuse(http.StatusBadRequest, "token.BadRate")
		}
	}
	limits.MaxLabel = values.Get("max_label")
	limits.Expires, err = midnight(c, values.Get("until"), 1)
	return limits, err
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
