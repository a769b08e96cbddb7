package example

import (
	"path"
	"slices"
	"strings"
	"testing"
)

func TestFilesOfEveryKindLieOnAFewDozenCards(t *testing.T) {
	rows, cards := cardRows(t), map[string]bool{}
	var kinds []string
	for _, f := range Files() {
		if !slices.ContainsFunc(rows, func(row []string) bool { return row[0] == f.Designation }) {
			t.Errorf("%s has no card", f.Name)
		}
		if cards[f.Designation] = true; strings.HasPrefix(f.Designation, showpiece) {
			kinds = append(kinds, path.Ext(f.Name))
		}
	}
	if want := []string{".pdf", ".pdf", ".zip", ".png", ".tif", ".txt"}; !slices.Equal(kinds, want) {
		t.Errorf("%s has the files %q, want %q", showpiece, kinds, want)
	}
	if len(cards) < 24 || len(cards) > 60 {
		t.Errorf("%d cards have files", len(cards))
	}
}
