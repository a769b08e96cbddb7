package table

import "testing"

// A tab at its start, which is trimmed, sends a cell the long way.
func TestShortCutCleansAlike(t *testing.T) {
	cells := []string{"\xd0", "я\xd1", "\xd0a", "\xd0\xd0\xb0", "е\u0308"}
	for r := range rune(0x600) {
		cells = append(cells, string(r), " и"+string(r)+"я ")
	}
	for _, cell := range cells {
		if got, want := clean(cell), clean("\t"+cell); got != want {
			t.Errorf("clean(%q) = %q, want %q", cell, got, want)
		}
	}
}
