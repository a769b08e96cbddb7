package wholefile

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestOnlyAbandonedPartsAreRemoved(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, age := range map[string]time.Duration{".a.tar.part123": 2 * abandonedAfter, ".a.tar.part456": 0, ".a.tar.partial": 2 * abandonedAfter, ".b.tar.part1": 2 * abandonedAfter} {
		if err := cmp.Or(os.WriteFile(name, nil, 0o600), os.Chtimes(name, time.Time{}, time.Now().Add(-age))); err != nil {
			t.Fatal(err)
		}
	}
	if err := Write("a.tar", func(io.Writer) error { return nil }); err != nil {
		t.Fatal(err)
	}
	if got, _ := filepath.Glob("*"); !slices.Equal(got, []string{".a.tar.part456", ".a.tar.partial", ".b.tar.part1", "a.tar"}) {
		t.Errorf("the folder has %q", got)
	}
}
