package render

// A Fault says why a file is not shown, in a fixed sentence that holds nothing of its content.
type Fault string

func (f Fault) Error() string { return string(f) }

// These are all the faults.
const (
	ErrFormat    Fault = "a file of this format cannot be viewed, only copied"
	ErrDamaged   Fault = "the file is damaged and cannot be shown"
	ErrEncrypted Fault = "the file is protected by a password and cannot be shown"
	ErrTooLarge  Fault = "the file is too large to be shown"
	ErrTooSlow   Fault = "the page takes too long to draw"
	ErrNoPage    Fault = "the file has no such page"
	ErrBusy      Fault = "too many pages are being drawn: try again in a few seconds"
)
