package bundles_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"dopusk/data/example"
)

func TestIDFollowsContentOnly(t *testing.T) {
	id := load(t, folder(t, files{"staff.yaml": staff, "x.yaml": grant("a")})).ID

	elsewhere := folder(t, files{"staff.yaml": staff, "x.yaml": grant("a"), "x.yaml~": grant("b"), ".git/HEAD": "main"})
	must(t, os.Chtimes(filepath.Join(elsewhere, "x.yaml"), time.Time{}, time.Unix(1e9, 0)))
	if got := load(t, elsewhere).ID; got != id {
		t.Errorf("the same rules have the ids %s and %s", id, got)
	}
	if load(t, folder(t, files{"staff.yaml": staff, "x.yaml": grant("b")})).ID == id {
		t.Errorf("other rules have the same id %s", id)
	}
}

func TestProblemsNameTheFileByItsPath(t *testing.T) {
	dir := folder(t, files{"staff.yaml": staff, "access/x.yaml": "\nrule: []"})
	refused(t, dir, filepath.Join(dir, "access", "x.yaml")+`:2:1: unknown key "rule"`)
}

func TestExamplesPassTheirOwnTests(t *testing.T) {
	for name, rules := range map[string]fs.FS{"demo": example.Rules(), "starter": example.Starter()} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.CopyFS(dir, rules))
			if len(load(t, dir).Model.Tests) == 0 {
				t.Error("it has no tests")
			}
		})
	}
}
