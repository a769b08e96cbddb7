// Package frame has what all pages of the portal share: signing in, the layout, the language, and showing a failure.
package frame

import (
	"errors"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/signin"
)

// A Router adds pages that are only for users who have signed in.
type Router struct {
	echo    *echo.Echo
	archive *archive.Service
	log     *slog.Logger
}

// A Handler serves one page or one form.
type Handler func(*Context) error

// Mount adds the routes that need no user, and returns the router for the rest.
func Mount(e *echo.Echo, a *archive.Service, options signin.Options) *Router {
	signin.Mount(e, a, options, showSignIn)
	e.GET("/static/:name", serveStatic)
	e.GET("/language", switchLanguage)
	return &Router{e, a, options.Log}
}

// GET adds a page.
func (r *Router) GET(path string, serve Handler) { r.echo.GET(path, r.signedIn(serve)) }

// POST adds the receiver of a form.
func (r *Router) POST(path string, serve Handler) { r.echo.POST(path, r.signedIn(serve)) }

// signedIn sends a stranger to sign in, and shows any failure as a page.
func (r *Router) signedIn(serve Handler) echo.HandlerFunc {
	return func(e echo.Context) error {
		c := &Context{Context: e, Archive: r.archive, Frame: newFrame(e), log: r.log}
		var err error
		if c.Caller, err = signin.Caller(e, r.archive); err == nil {
			c.Frame.Outlook, err = r.archive.Outlook(c.Ctx(), c.Caller)
		}
		if err == nil {
			err = serve(c)
		}
		switch {
		case err == nil || c.Response().Committed:
			return err
		case errors.Is(err, archive.ErrStranger) && c.Request().Method == http.MethodGet:
			return c.GoTo("/signin?" + url.Values{"next": {c.Request().URL.RequestURI()}}.Encode())
		case errors.Is(err, archive.ErrStranger):
			return c.GoTo("/signin")
		}
		return showFailure(c, err)
	}
}

func showSignIn(e echo.Context, status int, form signin.Form) error {
	c := &Context{Context: e, Frame: newFrame(e)}
	return ownPages.Show(c, status, "signin", c.T("page.SignIn"), form)
}
