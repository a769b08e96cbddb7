package wire

import (
	"errors"
	"net/http"

	"dopusk/server/archive"
)

var statuses = map[error]int{
	archive.ErrInvalid:    http.StatusBadRequest,
	archive.ErrForbidden:  http.StatusForbidden,
	archive.ErrNotFound:   http.StatusNotFound,
	archive.ErrTaken:      http.StatusConflict,
	archive.ErrChanged:    http.StatusPreconditionFailed,
	archive.ErrOnlyCopy:   http.StatusUnsupportedMediaType,
	archive.ErrUnviewable: http.StatusUnprocessableEntity,
	archive.ErrBusy:       http.StatusServiceUnavailable,
}

// StatusOf knows the archive's refusals of a known caller. A stranger gets a challenge from the one
// interface and a redirect from the other.
func StatusOf(err error) (status int, isRefusal bool) {
	for kind, status := range statuses {
		if errors.Is(err, kind) {
			return status, true
		}
	}
	return 0, false
}
