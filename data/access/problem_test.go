package access_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"dopusk/data/access"
)

var update = flag.Bool("update", false, "rewrite the expected problems in testdata/errors")

// Each case is read together with testdata/enterprise.yaml, unless it has a file of that name.
func TestProblems(t *testing.T) {
	cases, err := filepath.Glob("testdata/errors/*.txtar")
	if err != nil || len(cases) == 0 {
		t.Fatalf("found no cases: %v", err)
	}
	for _, path := range cases {
		name := strings.TrimSuffix(path, ".txtar")
		t.Run(filepath.Base(name), func(t *testing.T) {
			files := readCase(t, path)
			got := problems(t, files...) + "\n"
			if *update {
				if err := os.WriteFile(name+".want", []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if diff := cmp.Diff(string(read(t, name+".want")), got); diff != "" {
				t.Errorf("problems (-want +got):\n%s", diff)
			}
			slices.Reverse(files)
			if diff := cmp.Diff(got, problems(t, files...)+"\n"); diff != "" {
				t.Errorf("the order of files changes the problems:\n%s", diff)
			}
		})
	}
}

func readCase(t *testing.T, path string) []access.File {
	t.Helper()
	var files []access.File
	for _, f := range txtar.Parse(read(t, path)).Files {
		files = append(files, access.File(f))
	}
	if base := enterprise(t); !slices.ContainsFunc(files, func(f access.File) bool { return f.Name == base.Name }) {
		files = append(files, base)
	}
	return files
}

func problems(t *testing.T, files ...access.File) string {
	t.Helper()
	model, err := access.Parse(files)
	found, ok := errors.AsType[access.Problems](err)
	if !ok || model != nil {
		t.Fatalf("want problems and no model, got the error %v", err)
	}
	return found.Error()
}

func TestDidYouMean(t *testing.T) {
	names := map[string]string{"knio-1": "", "knio-2": "", "plant": "Завод", "x": ""}
	for typed, want := range map[string]string{
		"PLANT":  `; did you mean "plant"?`,
		"завод":  `; did you mean "plant"?`,
		"knio-3": `; did you mean "knio-1"?`, // of two that are as close, always the same one
		"y":      "",
		"office": "",
	} {
		if got := access.DidYouMean(typed, names); got != want {
			t.Errorf("DidYouMean(%q) = %q, want %q", typed, got, want)
		}
	}
}
