// Package refusal has the errors that are the caller's doing.
package refusal

import (
	"errors"
	"fmt"
)

// The kinds of refusal. An error of one of these kinds is the caller's doing, and its text is safe to show them.
var (
	ErrInvalid   = errors.New("the request is malformed")
	ErrStranger  = errors.New("the caller is not known")
	ErrForbidden = errors.New("the caller may not do this")
	ErrNotFound  = errors.New("there is no such card") // or it is hidden, which nothing may tell apart
	ErrTaken     = errors.New("the designation is taken")
	ErrChanged   = errors.New("the card has changed since it was read: read it again, and repeat the change")
)

type refusal struct {
	kind    error
	message string
}

func (r refusal) Error() string { return r.message }
func (r refusal) Unwrap() error { return r.kind }

// New returns a refusal of one of those kinds.
func New(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Sprintf(format, args...)}
}
