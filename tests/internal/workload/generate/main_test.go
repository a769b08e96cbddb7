package main

import (
	"os"
	"path/filepath"
	"testing"

	"dopusk/tests/internal/workload"
)

func TestGenerateFillsANewFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	if err := generate(workload.Small, 1, dir); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"cards.csv", "rules/enterprise.yaml", "rules/access.yaml"} {
		if content, err := os.ReadFile(filepath.Join(dir, name)); len(content) == 0 {
			t.Errorf("%s is empty or missing: %v", name, err)
		}
	}
}
