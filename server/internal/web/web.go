// Package web is the portal: pages drawn on the server. It turns forms into calls of the archive, and decides nothing itself.
package web

import (
	"embed"
	"errors"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/signin"
)

//go:embed static
var static embed.FS

const (
	maxForm = 4 << 20

	contentPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)

type portal struct {
	archive *archive.Archive
	log     *slog.Logger
}

// A visit is one request of a user who has signed in.
type visit struct {
	echo.Context
	*portal
	caller archive.Caller
	frame  frame
}

// Mount adds the pages, those of signing in among them.
func Mount(e *echo.Echo, a *archive.Archive, options signin.Options) {
	p := &portal{a, options.Log}
	signin.Mount(e, a, options, showSignIn)
	e.GET("/static/:name", serveStatic)
	e.GET("/language", switchLanguage)

	const card = "/cards/:designation"
	e.GET("/", p.page((*visit).catalog))
	e.GET("/cards.xlsx", p.page((*visit).spreadsheet))
	e.GET(card, p.page((*visit).card))
	e.GET(card+"/files/:name", p.page((*visit).viewer))
	e.GET("/account", p.page((*visit).account))
	e.POST("/account/password", p.page((*visit).changePassword))
	e.POST("/account/sessions", p.page((*visit).endSessions))

	e.GET("/requests", p.page((*visit).requests))
	e.POST("/requests", p.page((*visit).ask))
	e.POST("/requests/answer", p.page((*visit).answer))
	p.mountAdmin(e)

	e.GET("/desk", p.page((*visit).queue))
	e.GET("/desk/register", p.page((*visit).registerForm))
	e.POST("/desk/register", p.page((*visit).register))
	e.GET("/desk/preview", p.page((*visit).preview))
	e.GET("/desk/import", p.page((*visit).importForm))
	e.POST("/desk/import", p.page((*visit).importTable))
	e.GET(card+"/edit", p.page((*visit).editForm))
	e.POST(card+"/edit", p.page((*visit).edit))
	e.POST(card+"/upload", p.page((*visit).upload))
	e.POST(card+"/files/:name/delete", p.page((*visit).deleteFile))
	e.POST(card+"/label", p.page((*visit).relabel))
	e.POST(card+"/delete", p.page((*visit).delete))
}

// page sends a stranger to sign in, and shows any failure as a page.
func (p *portal) page(serve func(*visit) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		v := &visit{Context: c, portal: p, frame: newFrame(c)}
		var err error
		if v.caller, err = signin.Caller(c, p.archive); err == nil {
			v.frame.Outlook, err = p.archive.Outlook(c.Request().Context(), v.caller)
		}
		if err == nil {
			err = serve(v)
		}
		switch {
		case err == nil || c.Response().Committed:
			return err
		case errors.Is(err, archive.ErrStranger) && c.Request().Method == http.MethodGet:
			return c.Redirect(http.StatusSeeOther, "/signin?"+url.Values{"next": {c.Request().URL.RequestURI()}}.Encode())
		case errors.Is(err, archive.ErrStranger):
			return c.Redirect(http.StatusSeeOther, "/signin")
		}
		status, message := v.explain(err)
		return v.show(status, "failure", headings[status], message)
	}
}

// form reads a posted form that has no files.
func (v *visit) form() (url.Values, error) {
	request := v.Request()
	if request.ContentLength > maxForm {
		return nil, tooLarge(maxForm)
	}
	request.Body = http.MaxBytesReader(v.Response().Writer, request.Body, maxForm)
	if err := request.ParseForm(); err != nil {
		return nil, errBadForm
	}
	return request.PostForm, nil
}

func (v *visit) goTo(path string) error { return v.Redirect(http.StatusSeeOther, path) }

func serveStatic(c echo.Context) error {
	c.Response().Header().Set("Cache-Control", "max-age=31536000, immutable") // pages ask for them by their hash
	return echo.StaticFileHandler("static/"+c.Param("name"), static)(c)
}

func showSignIn(c echo.Context, status int, form signin.Form) error {
	return newFrame(c).show(c, status, "signin", "Sign in", form)
}
