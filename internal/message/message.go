// Package message holds what dopusk tells people as keys with arguments, and puts it into their language.
// The texts are in the folder catalogs.
package message

// A Key names a text in the catalogs. Write it as one literal, such as "card.NotFound", which the tests can find.
type Key string

// A Message is a key with arguments. It is not formatted until it is read, so its arguments must not change.
// A nil message has no text.
type Message struct {
	key  Key   // if empty, the arguments follow one another
	args []any // messages and errors are translated too; anything else is shown as it is
	kind error

	name   string // stands for all of it on a page
	isList bool   // each argument that is a message is a sentence of its own
}

// New makes a message. It is also an error.
func New(key Key, args ...any) *Message { return &Message{key: key, args: args} }

// Wrap makes an error that reads as the message, and in which [errors.Is] finds the kind.
func Wrap(kind error, key Key, args ...any) error { return &Message{key: key, args: args, kind: kind} }

// As makes an error that reads as the cause, and in which [errors.Is] finds only the kind.
func As(kind, cause error) error {
	m := *Of(cause)
	m.kind = kind
	return &m
}

// Concat puts messages and plain texts one after another.
func Concat(parts ...any) *Message { return &Message{args: parts} }

// Join puts a separator, which is a message or a plain text, between the items.
func Join[T any](items []T, separator any) *Message {
	var parts []any
	for i, item := range items {
		if i > 0 {
			parts = append(parts, separator)
		}
		parts = append(parts, item)
	}
	return Concat(parts...)
}

// Lines puts each message on a line of its own.
func Lines(messages []*Message) *Message {
	m := Join(messages, "\n")
	m.isList = true
	return m
}

// Of returns the message that an error is, or has. Any other error is a plain text, the same in every language.
func Of(err error) *Message {
	switch err := err.(type) { //nolint:errorlint // what wraps a message adds words, which must not be lost
	case *Message:
		return err
	case interface{ Message() *Message }:
		return err.Message()
	}
	return Concat(err.Error())
}

// Error is the English of the API, the commands and the logs.
func (m *Message) Error() string { return Plain.Text(m) }

func (m *Message) Unwrap() error { return m.kind }

// An Origin is the message from which a public struct's English text was made. Keep it out of JSON.
type Origin struct{ message *Message }

// Origin is for a struct that also holds the message's English.
func (m *Message) Origin() Origin { return Origin{m} }

// Or falls back on the struct's text, for a struct that was made without a message.
func (o Origin) Or(english string) *Message {
	if o.message == nil {
		return Concat(english)
	}
	return o.message
}

// Equal makes go-cmp compare such structs by their English alone.
func (Origin) Equal(Origin) bool { return true }
