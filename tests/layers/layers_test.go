// Package layers holds the imports to what docs/architecture.md says of them.
package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers are the top folders, the highest first.
var layers = []string{"tests", "cmd", "server", "bundles", "policies", "data", "classify", "internal"}

// doors names the only folders, outside tests, that may import each of these. So nothing reaches a card, a secret or
// the policy but through the checks and the audit records of server/archive.
var doors = map[string][]string{
	"data/catalog":           {"server/archive", "server/internal/diff", "server/internal/stores", "data/catalog"},
	"internal/cardlog":       {"server/archive", "server/internal/stores", "data/catalog"},
	"policies":               {"server/archive", "server/internal/diff", "bundles"},
	"server/internal/audit":  {"server/archive", "server/internal/stores"},
	"server/internal/auth":   {"server/archive", "server/internal/stores"},
	"server/internal/diff":   {"server/archive"},
	"server/internal/stores": {"server/archive", "server/internal/stores"},
}

func isIn(name, folder string) bool { return name == folder || strings.HasPrefix(name, folder+"/") }

// An edge is an import of one of the project's packages.
type edge struct{ file, to string }

// edges reads every file but the tests', whatever its build tags.
func edges(t *testing.T) (all []edge) {
	t.Helper()
	root := os.DirFS("../..")
	err := fs.WalkDir(root, ".", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && file != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") {
			return err
		}
		source, err := parser.ParseFile(token.NewFileSet(), "../../"+file, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, imported := range source.Imports {
			name, _ := strconv.Unquote(imported.Path.Value) // it has been parsed
			if to, ours := strings.CutPrefix(name, "dopusk/"); ours {
				all = append(all, edge{file, to})
			}
		}
		return nil
	})
	if err != nil || all == nil {
		t.Fatalf("no import is found: %v", err)
	}
	return all
}

func depth(name string) int {
	top, _, _ := strings.Cut(name, "/")
	return slices.Index(layers, top)
}

func TestImportsPointDown(t *testing.T) {
	for _, e := range edges(t) {
		if depth(e.file) < 0 || depth(e.to) < depth(e.file) {
			t.Errorf("%s imports %s, which is not below it in %v", e.file, e.to, layers)
		}
	}
}

func TestOnlyTheArchiveReachesWhatItGuards(t *testing.T) {
	for _, e := range edges(t) {
		for guarded, allowed := range doors {
			if isIn(e.to, guarded) && depth(e.file) != 0 && !slices.ContainsFunc(allowed, func(folder string) bool { return isIn(e.file, folder) }) {
				t.Errorf("%s imports %s, which only %v may", e.file, e.to, allowed)
			}
		}
	}
}

// Otherwise a fault in what they share would be in both, and they would still agree.
func TestTheReferenceSharesNoCodeWithTheService(t *testing.T) {
	for _, e := range edges(t) {
		if path.Dir(e.file) == "tests/internal/reference" {
			t.Errorf("%s imports %s", e.file, e.to)
		}
	}
}

func TestTheCoreKnowsNoOperation(t *testing.T) {
	const jobs = "server/archive/internal"
	for _, e := range edges(t) {
		if isIn(e.file, jobs+"/core") && isIn(e.to, jobs) && e.to != jobs+"/refusal" {
			t.Errorf("%s imports %s", e.file, e.to)
		}
	}
}

// Handlers are given an archive.Service, which has no way to an Owner. These names would be another way.
func TestNoHandlerNamesWhatIsTheOwners(t *testing.T) {
	owners := regexp.MustCompile(`\barchive\.(Archive|Owner|Open|Restore|RulesExaminer)\b`)
	handlers := 0
	for _, e := range edges(t) {
		if e.to != "server/archive" || !isIn(e.file, "server/internal") {
			continue
		}
		handlers++
		if source, err := os.ReadFile("../../" + e.file); err != nil || owners.Match(source) {
			t.Errorf("%s names %s: %v", e.file, owners.Find(source), err)
		}
	}
	if handlers == 0 {
		t.Error("no handler is found")
	}
}
