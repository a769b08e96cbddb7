package frame

import (
	"cmp"
	"errors"
	"net/http"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

// A refusal is the portal's own, not the archive's.
type refusal struct {
	status int
	text   *message.Message
}

func (r refusal) Error() string { return r.text.Error() }

// Refuse makes an error that the user is shown, with the status of its page.
func Refuse(status int, key message.Key, args ...any) error {
	return refusal{status, message.New(key, args...)}
}

// Forbid refuses, with an audit record, a page that offers what the archive would refuse.
func (c *Context) Forbid(key message.Key, args ...any) error {
	return c.Archive.RecordRefusal(c.Caller, c.Path(), Refuse(http.StatusForbidden, key, args...))
}

// ErrBadForm refuses a form that no page of the portal would have sent.
var ErrBadForm = Refuse(http.StatusBadRequest, "portal.BadForm")

// TooLarge refuses a request above a limit in bytes.
func TooLarge(limit int64) error {
	return Refuse(http.StatusRequestEntityTooLarge, "portal.TooLarge", int(limit>>20))
}

var headings = map[int]message.Key{
	http.StatusForbidden:           "page.NotAllowed",
	http.StatusNotFound:            "page.NotFound",
	http.StatusInternalServerError: "page.SomethingFailed",
}

func showFailure(c *Context, err error) error {
	status, text := c.Explain(err)
	wire.AdviseRetry(c.Response().Header(), status)
	return ownPages.Show(c, status, "failure", cmp.Or(c.T(headings[status]), c.T("page.NotDone")), text)
}

// Explain returns a sentence in the user's language, and logs what is not for them to see.
func (c *Context) Explain(err error) (status int, text string) {
	if r, ok := errors.AsType[refusal](err); ok {
		return r.status, c.Frame.Sentence(r.text)
	}
	if errors.Is(err, archive.ErrUnsure) {
		c.log.Warn("a page was refused", "route", c.Path(), "request_id", c.Caller.RequestID, "error", err)
		return http.StatusServiceUnavailable, c.Frame.Sentence(message.Of(archive.ErrUnsure))
	}
	if status, isRefusal := wire.StatusOf(err); isRefusal {
		return status, c.Frame.Sentence(message.Of(err))
	}
	if c.Request().Context().Err() == nil {
		c.log.Error("a page failed", "route", c.Path(), "request_id", c.Caller.RequestID, "error", err)
	}
	return http.StatusInternalServerError, c.Frame.Sentence(message.New("portal.Failed", wire.Advice(err)))
}

// IsCorrectable is true of a refusal after which a form is shown again, with what was typed into it.
func IsCorrectable(err error) bool {
	return errors.Is(err, archive.ErrInvalid) || errors.Is(err, archive.ErrTaken) || errors.Is(err, archive.ErrChanged)
}
