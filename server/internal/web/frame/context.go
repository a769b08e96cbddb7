package frame

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

const maxForm = 4 << 20

// A Context is one request of a user who has signed in.
type Context struct {
	echo.Context
	Archive *archive.Service
	Caller  archive.Caller
	Frame   Frame

	log *slog.Logger
}

// Ctx is the context for calls of the archive. It asks for texts in the user's language.
func (c *Context) Ctx() context.Context {
	return message.WithLanguage(c.Request().Context(), c.Frame.language)
}

// T gives a text in the user's language.
func (c *Context) T(key message.Key, args ...any) string { return c.Frame.T(key, args...) }

// Form reads a posted form that has no files.
func (c *Context) Form() (url.Values, error) {
	request := c.Request()
	if request.ContentLength > maxForm {
		return nil, TooLarge(maxForm)
	}
	request.Body = http.MaxBytesReader(c.Response().Writer, request.Body, maxForm)
	if err := request.ParseForm(); err != nil {
		return nil, ErrBadForm
	}
	return request.PostForm, nil
}

// Card reads the card that the path names.
func (c *Context) Card() (archive.Card, error) {
	return c.Archive.Card(c.Ctx(), c.Caller, archive.Subject{}, wire.PathValue(c, "designation"))
}

// GoTo sends the browser to another page.
func (c *Context) GoTo(path string) error { return c.Redirect(http.StatusSeeOther, path) }
