package archive

import (
	"dopusk/server/archive/internal/accounts"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/stores"
)

// The kinds of refusal. An error of one of these kinds is the caller's doing, and its text is safe to show them.
var (
	ErrInvalid   = refusal.ErrInvalid
	ErrStranger  = refusal.ErrStranger
	ErrForbidden = refusal.ErrForbidden
	ErrNotFound  = refusal.ErrNotFound // or the card is hidden, which nothing may tell apart
	ErrTaken     = refusal.ErrTaken
	ErrTooFast   = refusal.ErrTooFast // the caller is past its rate
	ErrChanged   = refusal.ErrChanged
)

// ErrNoState is returned by [Open] for an empty database, if the options ask for an existing state.
var ErrNoState = stores.ErrNoState

// ErrUnsure is in the error of a server that cannot reach its shared state. A write may or may not have been made.
// The error's own text is for the operator, and only that of ErrUnsure is for the caller.
var ErrUnsure = stores.ErrUnsure

// The kinds of refusal to show a file.
var (
	ErrOnlyCopy   = reading.ErrOnlyCopy
	ErrBusy       = reading.ErrBusy
	ErrUnviewable = reading.ErrUnviewable // damaged, encrypted, too large or too slow
)

// The refusals of [Service.ChangePassword]. Each is an [ErrInvalid].
var (
	ErrWrongPassword = accounts.ErrWrongPassword
	ErrUnfitPassword = accounts.ErrUnfitPassword
	ErrThrottled     = accounts.ErrThrottled
)

// The length of a password, in characters.
const MinPassword, MaxPassword = accounts.MinPassword, accounts.MaxPassword
