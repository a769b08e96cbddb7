// Package promises checks that a program written against a released version still works.
//
// Each folder in testdata lists what one release offered, one fact to a line. Every line must still be true.
// New facts are free. A folder is never changed. To add one, run this on the commit that was released:
//
//	go test ./tests/promises -record NAME
package promises

import (
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dopusk/data/example"
)

var record = flag.String("record", "", "record today's source as a release, in this new folder of testdata")

// facts are the true statements on one version.
type facts map[string]bool

func (f facts) add(words ...string) { f[strings.Join(words, " ")] = true }

// imply adds a fact that follows from another one, and so is not worth a line in a record.
func (f facts) imply(words ...string) {
	fact := strings.Join(words, " ")
	if _, known := f[fact]; !known {
		f[fact] = false
	}
}

func (f facts) lines() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f)), func(fact string) bool { return !f[fact] })
}

func (f facts) lacks(promised []string) []string {
	return slices.DeleteFunc(slices.Clone(promised), func(fact string) bool {
		_, holds := f[fact]
		return holds
	})
}

// A release is one list in one folder of testdata.
type release struct {
	rules    string   // the folder of its example enterprise
	promised []string // nil while it is being recorded
}

var lists = map[string]func(*testing.T, release) facts{
	"go":       goFacts,
	"commands": commandFacts,
	"http":     httpFacts,
	"yaml":     yamlFacts,
	"rego":     regoFacts,
}

func TestEveryReleaseIsStillHonoured(t *testing.T) {
	if *record != "" {
		recordRelease(t, filepath.Join("testdata", *record))
	}
	folders, err := filepath.Glob("testdata/*")
	if err != nil || folders == nil {
		t.Fatalf("no release is recorded: %v", err)
	}
	for _, folder := range folders {
		for name, today := range lists {
			t.Run(filepath.Base(folder)+"/"+name, func(t *testing.T) {
				t.Parallel()
				text, err := os.ReadFile(filepath.Join(folder, name+".txt"))
				must(t, err)
				promised := strings.Split(strings.TrimSpace(string(text)), "\n")
				for _, fact := range today(t, release{filepath.Join(folder, "rules"), promised}).lacks(promised) {
					t.Errorf("no longer true: %s", fact)
				}
			})
		}
	}
}

func recordRelease(t *testing.T, folder string) {
	must(t, os.Mkdir(folder, 0o755))
	rules := filepath.Join(folder, "rules")
	must(t, os.CopyFS(rules, example.Rules()))
	for name, today := range lists {
		text := strings.Join(today(t, release{rules: rules}).lines(), "\n") + "\n"
		must(t, os.WriteFile(filepath.Join(folder, name+".txt"), []byte(text), 0o644))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
