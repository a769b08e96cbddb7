package input

import (
	"errors"
	"testing"

	"dopusk/server/archive/internal/refusal"
)

func FuzzCursor(f *testing.F) {
	for _, seed := range []string{"", "АБВГ.436234.001 СБ", CursorAfter("X"), CursorAfter("X") + "\n", CursorAfter("")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if after, err := readCursor(text); err != nil && !errors.Is(err, refusal.ErrInvalid) || err == nil && text != "" && CursorAfter(after) != text {
			t.Errorf("as a cursor it gives %q, %v", after, err)
		}
		if after, err := readCursor(CursorAfter(text)); text != "" && (after != text || err != nil) {
			t.Errorf("as a designation it comes back as %q, %v", after, err)
		}
	})
}
