// Package record turns a card into the bytes that are stored, and back.
package record

import (
	"slices"
	"time"

	"dopusk/data/access"
)

// A Card is what people gave for one document. Its designation is in normal form,
// and its type, section and class are empty unless they were corrected by hand.
type Card struct {
	access.Document
	AsTyped string // the designation as it was registered, if that was not its normal form
	Title   string
	Fields  map[string]string // may be nil
	Files   []File            // by name

	ReplacedBy string // a designation in normal form, which no card need have
}

// A File is one of a card's files, with all that it has been.
type File struct {
	Name     string
	Versions []Version // oldest first
	Skipped  int       // how many versions were taken out after the last, whose numbers are never given again
}

// A Version is one content of a file.
type Version struct {
	SHA256 string
	Size   int64
	Added  time.Time // to the second
	By     string    // a login, or nothing if a command added it
	Note   string    // such as the change notice

	Skipped int // how many versions were taken out just before this one
}

// Number returns the number that people know a version by, given its place in Versions.
func (f File) Number(i int) int {
	number := i + 1
	for _, v := range f.Versions[:i+1] {
		number += v.Skipped
	}
	return number
}

// Equal reports whether the two cards would be stored alike.
func (c *Card) Equal(other *Card) bool {
	return c.Designation == other.Designation && slices.Equal(Of(c), Of(other))
}
