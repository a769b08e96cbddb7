package render

import "dopusk/internal/message"

// A Fault says why a file is not shown, in a fixed sentence that holds nothing of its content.
type Fault message.Key

func (f Fault) Error() string { return f.Message().Error() }

// Message is the sentence, in any language.
func (f Fault) Message() *message.Message { return message.New(message.Key(f)) }

// These are all the faults.
const (
	ErrFormat    Fault = "viewer.OnlyCopy"
	ErrDamaged   Fault = "viewer.Damaged"
	ErrEncrypted Fault = "viewer.Encrypted"
	ErrTooLarge  Fault = "viewer.TooLarge"
	ErrTooSlow   Fault = "viewer.TooSlow"
	ErrNoPage    Fault = "viewer.NoPage"
	ErrBusy      Fault = "viewer.Busy"
)
