// Package refusal has the errors that are the caller's doing.
package refusal

import (
	"dopusk/data/access"
	"dopusk/internal/message"
)

// The kinds of refusal. An error of one of these kinds is the caller's doing, and its text is safe to show them.
var (
	ErrInvalid   error = message.New("refusal.Invalid")
	ErrStranger  error = message.New("refusal.Stranger")
	ErrForbidden error = message.New("refusal.Forbidden")
	ErrNotFound  error = message.New("card.NotFound") // or it is hidden, which nothing may tell apart
	ErrTaken     error = message.New("card.Taken")
	ErrTooFast   error = message.New("refusal.TooFast")
	ErrChanged   error = message.New("card.Changed")
)

// New returns a refusal of one of those kinds.
func New(kind error, key message.Key, args ...any) error { return message.Wrap(kind, key, args...) }

// From returns a refusal that says what the cause says.
func From(kind, cause error) error { return message.As(kind, cause) }

// MessageOf is [message.Of] for an error that may be a list of problems in the rules.
func MessageOf(err error) *message.Message {
	problems, ok := err.(access.Problems) //nolint:errorlint // what wraps them adds words, which must not be lost
	if !ok {
		return message.Of(err)
	}
	var lines []*message.Message
	for _, p := range problems {
		lines = append(lines, message.Concat(p.Place, ": ", p.Origin.Or(p.Message)))
	}
	return message.Lines(lines)
}
