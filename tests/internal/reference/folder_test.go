package reference

import (
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// written gives every file of the folder that the enterprise writes, each after its name.
func written(t *testing.T, e *Enterprise, dir string) string {
	t.Helper()
	if err := e.WriteRules(dir); err != nil {
		t.Fatal(err)
	}
	var all strings.Builder
	folder := os.DirFS(dir)
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(folder, name)
		all.WriteString("# " + name + "\n" + string(content))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}

func TestWriteRules(t *testing.T) {
	e := &Enterprise{
		Timezone:  "Europe/Moscow",
		Labels:    ids{"open", "1.10"},
		Positions: []Position{{ID: "no", Name: "Инженер: ведущий"}},
		Groups:    []Group{{ID: "007", Head: "Orlova"}, {ID: "null", Name: "КНИО, 1", Parent: "007"}},
		Users: []User{
			{Login: "orlova", Position: "no", Groups: ids{"007"}, Role: RoleAdmin},
			{Login: "petrov", Name: "Петров", Position: "no", Groups: ids{"007", "null"}, Clearance: "1.10", Disabled: true},
		},
		Products: []Product{{ID: "nn", Name: "Изделие", Parts: ids{"psu"}, Chief: "orlova", Label: "open"}, {ID: "psu", Items: ids{"АБВГ.436234.001"}}},
		Sections: []Section{{ID: "devices", Name: "Приборы", Prefixes: ids{"04"}}},
		Classes:  []Class{{ID: "quality", Name: "Качество"}},
		Types:    []Type{{ID: "Д11", Code: "Д11", Name: "Ведомость", Class: "quality"}},
		Rules: []Rule{
			{ID: "a", Except: Who{User: ids{"petrov"}}, Deny: "copy"},
			{
				ID: "b", Who: Who{Position: ids{"no"}, Group: ids{"007", "null"}}, Allow: "view",
				What: What{Document: ids{assembly}, Product: ids{"nn"}, Type: ids{"espd:34"}},
			},
			{
				ID: "c", Who: Who{Group: ids{"007"}}, Allow: "card", IncludeHeads: true,
				What: What{Section: ids{"devices"}, Class: ids{"quality"}, Label: ids{"1.10"}, Status: ids{"draft"}},
				From: "2026-01-01", Until: "2026-12-31", Reason: "Приказ", ApprovedBy: "orlova",
			},
		},
	}
	want, err := os.ReadFile("testdata/every-key.txt")
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), written(t, e, t.TempDir())); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestWriteRulesLeavesNothingOfTheLastRevision(t *testing.T) {
	dir := t.TempDir()
	written(t, fixture(openToAll), dir)
	if diff := cmp.Diff(written(t, fixture(), t.TempDir()), written(t, fixture(), dir)); diff != "" {
		t.Errorf("(-fresh +rewritten):\n%s", diff)
	}
}
