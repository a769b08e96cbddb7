// Package docs runs the examples of the README and the manual, and follows their links.
package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

var root = filepath.Join("..", "..")

// pages lists the README and the manual, by their paths from the root.
func pages(t *testing.T) []string {
	t.Helper()
	found, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || found == nil {
		t.Fatalf("the manual is not found: %v", err)
	}
	all := []string{"README.md"}
	for _, path := range found {
		all = append(all, "docs/"+filepath.Base(path))
	}
	return all
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// An example is a fenced block that names its language. One that names none is a drawing or a fragment.
type example struct{ language, text string }

var fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

func examples(t *testing.T, page string) (all []example) {
	t.Helper()
	for _, match := range fenced.FindAllStringSubmatch(read(t, root, page), -1) {
		if match[1] != "" {
			all = append(all, example{match[1], match[2]})
		}
	}
	return all
}
