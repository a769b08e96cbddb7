package archive

import (
	"errors"
	"testing"
)

func FuzzCursor(f *testing.F) {
	for _, seed := range []string{"", "АБВГ.436234.001 СБ", cursorAfter("X"), cursorAfter("X") + "\n", cursorAfter("")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if after, err := readCursor(text); err != nil && !errors.Is(err, ErrInvalid) || err == nil && text != "" && cursorAfter(after) != text {
			t.Errorf("as a cursor it gives %q, %v", after, err)
		}
		if after, err := readCursor(cursorAfter(text)); text != "" && (after != text || err != nil) {
			t.Errorf("as a designation it comes back as %q, %v", after, err)
		}
	})
}
