package bundles_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dopusk/bundles"
)

const staff = `labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users: [{id: petrov, position: engineer, groups: plant}]
`

func grant(id string) string {
	return "rules: [{id: " + id + ", who: everyone, what: everything, allow: view}]\n"
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// files maps a path to its text.
type files map[string]string

func folder(t *testing.T, content files) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range content {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(text), 0o644))
	}
	return dir
}

func link(t *testing.T, dir, name, target string) {
	t.Helper()
	if err := os.Symlink(target, filepath.Join(dir, name)); err != nil {
		t.Skipf("cannot make links here: %v", err)
	}
}

func load(t *testing.T, dir string) *bundles.Revision {
	t.Helper()
	revision, err := bundles.Load(t.Context(), dir)
	must(t, err)
	return revision
}

func hasRules(t *testing.T, dir string, want ...string) {
	t.Helper()
	if got := slices.Sorted(maps.Keys(load(t, dir).Model.Rules)); !slices.Equal(got, want) {
		t.Errorf("got the rules %q, want %q", got, want)
	}
}

func refused(t *testing.T, dir, phrase string) {
	t.Helper()
	if _, err := bundles.Load(t.Context(), dir); err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want an error with %q", err, phrase)
	}
}

func TestWhichFilesAreRead(t *testing.T) {
	dir := folder(t, files{
		"staff.yaml": staff, "x.yaml": grant("a"), "one/two/x.yml": grant("b"), "LOUD.YAML": grant("c"),
		".x.yaml": grant("dot-file"), ".git/x.yaml": grant("dot-folder"), "one/.x.yaml": grant("deep-dot-file"),
		"x.yaml~": grant("backup"), ".x.yaml.swp": "\x00", "README.md": grant("prose"),
	})
	hasRules(t, dir, "a", "b", "c")
}

func TestKubernetesMountIsReadOnceAndFollowsASwap(t *testing.T) {
	dir := folder(t, files{
		"..old/staff.yaml": staff, "..old/access/x.yaml": grant("old"),
		"..new/staff.yaml": staff, "..new/access/x.yaml": grant("new"),
	})
	link(t, dir, "..data", "..old")
	link(t, dir, "staff.yaml", "..data/staff.yaml")
	link(t, dir, "access", "..data/access")
	hasRules(t, dir, "old")

	link(t, dir, "..data_tmp", "..new")
	must(t, os.Rename(filepath.Join(dir, "..data_tmp"), filepath.Join(dir, "..data")))
	hasRules(t, dir, "new")
}

func TestBadLinksAreRefused(t *testing.T) {
	for target, phrase := range map[string]string{"nowhere": "denials", ".": "denials links to a folder that holds it"} {
		dir := folder(t, files{"staff.yaml": staff})
		link(t, dir, "denials", target)
		refused(t, dir, phrase)
	}
}

func TestWhatIsNoRulesFolder(t *testing.T) {
	dir := folder(t, files{"README.md": ""})
	missing := filepath.Join(dir, "rules")
	refused(t, missing, "there is no rules folder at "+missing+": name yours with --rules, or make one with `dopusk init "+missing+"`")
	refused(t, filepath.Join(dir, "README.md"), "README.md is a file")
	refused(t, dir, dir+" holds no *.yaml or *.yml file")
}
