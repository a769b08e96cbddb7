// Package tiff reads the pages of an untrusted TIFF or BigTIFF row by row, so that a large scan is never whole in memory.
package tiff

import (
	"context"
	"errors"
	"io"

	"dopusk/internal/message"
)

// ErrTooLarge is for a file that is past a limit. Any other error but an [Unsupported] or the context's means damage.
var ErrTooLarge = errors.New("the TIFF is too large")

var errDamaged = errors.New("the TIFF is damaged")

// Unsupported says what a sound file has that is not read here.
type Unsupported struct{ Why *message.Message }

func (u Unsupported) Error() string { return u.Why.Error() }

func unsupported(key message.Key, args ...any) error { return Unsupported{message.New(key, args...)} }

// A File is a list of pages.
type File struct {
	structure
	starts []uint64 // of the pages' directories
}

// Open finds the pages, which are all the images but thumbnails and masks.
func Open(ctx context.Context, file *io.SectionReader, maxPages int) (*File, error) {
	s, at, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	f, first := &File{structure: s}, at
	for seen := map[uint64]bool{}; at != 0; {
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case seen[at]:
			return nil, errDamaged
		case len(seen) == maxPages:
			return nil, ErrTooLarge
		}
		d, err := s.directory(at)
		if err != nil {
			return nil, err
		}
		if d.value(tagSubfileType, 0)&(thumbnail|mask) == 0 {
			f.starts = append(f.starts, at)
		}
		seen[at], at = true, d.next
	}
	if first == 0 {
		return nil, errDamaged
	} else if f.starts == nil { // a reduced copy was saved alone
		f.starts = []uint64{first}
	}
	return f, nil
}

const thumbnail, mask = 1, 4

// Pages is at least 1.
func (f *File) Pages() int { return len(f.starts) }

// Orientation returns the tag of that name from a JPEG's EXIF, or 0.
func Orientation(exif *io.SectionReader) int {
	s, first, err := readHeader(exif)
	if err != nil {
		return 0
	}
	d, err := s.directory(first)
	if err != nil {
		return 0
	}
	return d.orientation()
}

func (d directory) orientation() int { return int(min(d.value(tagOrientation, 0), 9)) }
