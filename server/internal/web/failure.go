package web

import (
	"errors"
	"fmt"
	"net/http"

	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

// A failure is the portal's own refusal.
type failure struct {
	status  int
	message string
}

func (f failure) Error() string { return f.message }

var (
	errBadForm  = failure{http.StatusBadRequest, "the form did not arrive whole, or is too large"}
	errNoFile   = failure{http.StatusBadRequest, "choose a file"}
	errNotYours = failure{http.StatusForbidden, "this is for archivists"}
)

func tooLarge(limit int64) error {
	return failure{http.StatusRequestEntityTooLarge, fmt.Sprintf("what was sent is larger than %d MiB", limit>>20)}
}

var headings = map[int]string{
	http.StatusForbidden:           "Not allowed",
	http.StatusNotFound:            "Not found",
	http.StatusInternalServerError: "Something failed",
}

// explain returns a sentence in the user's language, and logs what is not for them to see.
func (v *visit) explain(err error) (status int, message string) {
	if f, ok := errors.AsType[failure](err); ok {
		return f.status, v.frame.Say(f.message)
	}
	if status, isRefusal := wire.StatusOf(err); isRefusal {
		return status, v.frame.Say(err.Error())
	}
	if v.Request().Context().Err() == nil {
		v.log.Error("a page failed", "route", v.Path(), "request_id", v.caller.RequestID, "error", err)
	}
	return http.StatusInternalServerError, v.frame.Say("the request failed, and changed nothing; " + wire.Advice(err))
}

// isMendable is true of a refusal after which a form is shown again, with what was typed into it.
func isMendable(err error) bool {
	return errors.Is(err, archive.ErrInvalid) || errors.Is(err, archive.ErrTaken) || errors.Is(err, archive.ErrChanged)
}
