package cells_test

import (
	"slices"
	"testing"

	"dopusk/internal/cells"
)

func TestDaysCoverOthersOnlyIfTheyHoldEachOfThem(t *testing.T) {
	dates := []string{"2026-01-01", "2026-01-02", "2026-01-03", "2026-01-04"}
	for days, want := range spans(dates) {
		if got := slices.DeleteFunc(slices.Clone(dates), func(date string) bool { return !days.Holds(date) }); !slices.Equal(got, want) {
			t.Errorf("%v holds %v", days, got)
		}
		for other, held := range spans(dates) {
			if got := days.Covers(other); got != (slices.Contains(want, held[0]) && slices.Contains(want, held[len(held)-1])) {
				t.Errorf("does %v cover %v: got %t", days, other, got)
			}
		}
	}
}

// spans has every span that ends on the two middle dates or has no end, with the dates in it.
func spans(d []string) map[cells.Days][]string {
	return map[cells.Days][]string{
		{}: d, {From: d[1]}: d[1:], {From: d[2]}: d[2:], {Until: d[1]}: d[:2], {Until: d[2]}: d[:3],
		{From: d[1], Until: d[1]}: d[1:2], {From: d[1], Until: d[2]}: d[1:3], {From: d[2], Until: d[2]}: d[2:3],
	}
}
