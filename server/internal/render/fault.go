package render

import (
	"errors"
	"image/jpeg"
	"image/png"

	"dopusk/internal/message"
	"dopusk/server/internal/render/internal/tiff"
)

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

// faultOf keeps a decoder's own words out, for they may quote the file. What is only unsupported is an [ErrFormat].
func faultOf(err error) error {
	if fault, ok := errors.AsType[Fault](err); ok {
		return fault
	}
	if unsupported, ok := errors.AsType[tiff.Unsupported](err); ok {
		return message.As(ErrFormat, unsupported.Why)
	}
	if _, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
		return message.Wrap(ErrFormat, "viewer.JPEGKind")
	}
	if _, ok := errors.AsType[png.UnsupportedError](err); ok {
		return ErrFormat
	}
	if errors.Is(err, tiff.ErrTooLarge) {
		return ErrTooLarge
	}
	return ErrDamaged
}
