package wire

import (
	"errors"
	"net/http"

	"dopusk/data/files"
	"dopusk/data/store"
	"dopusk/internal/message"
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
	archive.ErrTooFast:    http.StatusTooManyRequests,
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

// AdviseRetry tells a caller who is past a rate, or whom a server cannot answer now, how long to wait.
func AdviseRetry(header http.Header, status int) {
	if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable && header.Get("Retry-After") == "" {
		header.Set("Retry-After", "1")
	}
}

// Advice tells a caller what to do about a failure that is not their doing. It names nothing of the server's.
func Advice(err error) *message.Message {
	switch {
	case errors.Is(err, files.ErrLost):
		return message.New("portal.FileLost")
	case store.IsDiskFull(err):
		return message.New("portal.DiskFull")
	}
	return message.New("portal.SeeLog")
}
