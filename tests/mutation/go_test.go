package mutation

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
	"dopusk/tests/internal/soak"
)

// appliers are the files that apply a scope or reason about one, with the functions that do if there are others.
var appliers = map[string][]string{
	"bundles/internal/proof/claim.go":           {"breach"},
	"bundles/internal/proof/search.go":          nil,
	"bundles/internal/proof/shape.go":           nil,
	"bundles/internal/proof/specimens.go":       {"specimens", "editedCodes"},
	"bundles/internal/proof/touched.go":         nil,
	"internal/cells/solve/set.go":               nil,
	"internal/cells/solve/solve.go":             nil,
	"data/access/scope.go":                      nil,
	"data/access/scopes.go":                     nil,
	"data/catalog/batch_index.go":               nil,
	"data/catalog/follow.go":                    {"layOver"},
	"data/catalog/internal/segment/matcher.go":  nil,
	"data/catalog/internal/segment/rows.go":     {"paint", "Reach", "ReachIn"},
	"data/catalog/internal/segment/rowtable.go": nil,
	"data/catalog/listing.go":                   nil,
	"data/catalog/merge.go":                     {"Into"},
	"data/catalog/page.go":                      {"page"},
	"data/catalog/reach.go":                     nil,
	"data/catalog/select.go":                    nil,
	"data/catalog/snapshot.go":                  {"find"},
	"internal/cells/cells.go":                   {"matches"},
	"internal/cells/what.go":                    {"Holds"},
	"server/archive/internal/accounts/admit.go": {"Admit"},
	"server/archive/internal/core/holders.go":   {"StillHolds", "LoginsNow"},
	"server/archive/internal/core/caller.go":    {"Oversee", "Question"},
	"server/archive/internal/core/reader.go":    {"Hides", "Open"},
	"server/archive/internal/core/record.go":    {"RecordRules"},
	"server/archive/internal/core/rules.go":     {"Inherit"},
	"server/archive/internal/reading/decide.go": {"rowsOver", "DocumentOf"},
	"server/internal/postgres/filter.go":        nil,
}

// A suite is the tests of one package that match a pattern. It is asked to catch the mutants below some folders.
type suite struct {
	folder, pattern string
	judges          []string
}

func (s suite) program(bin string) string {
	return filepath.Join(bin, strings.ReplaceAll(s.folder, "/", "-")+".test")
}

// The catalog's mutants must be caught by its own tests.
var beyondCatalog = []string{"data/access/", "internal/cells/cells.go", "internal/cells/what.go", "server/"}

var provers = []string{"bundles/internal/proof/", "internal/cells/solve/"}

// suites have the quickest first. A plain run has time only for that one, and so only for the mutants that it must catch.
var suites = []suite{
	{"data/catalog", "Sets|AnyMix|Selection|Snapshot|AMerge", []string{"data/", "internal/cells/cells.go", "internal/cells/what.go"}},
	{"internal/cells/solve", ".", provers[1:]},
	{"bundles/internal/proof", ".", provers},
	{"tests/proof", ".", provers},
	{"tests/api", "Hidden|Filter|Who|User|Token|Application|Listed|BadInput|Audited|Registers|MayCopy|Holder|Suspen", beyondCatalog},
	{"tests/agreement", "EveryRoute/seed_[56]/(decide|batch|listing|facets|card)|WarmServer|PostgreSQL|SitePolicySees", beyondCatalog},
}[:soak.Pick(1, 6)]

func TestTheSuiteCatchesEachMutantOfTheGo(t *testing.T) {
	must(t, program.NoteSources())
	m := &goMutants{Replace: map[string]string{}}
	for _, name := range slices.Sorted(maps.Keys(appliers)) {
		if soak.Pick(path.Base(name) == "matcher.go", true) {
			m.file(t, name, appliers[name])
		}
	}
	bin := t.TempDir()
	isAsked := func(s suite, mutant int) bool {
		return slices.ContainsFunc(s.judges, func(folder string) bool { return strings.HasPrefix(m.files[mutant], folder) })
	}
	for _, s := range suites {
		if !slices.ContainsFunc(m.chosen(len(m.names), nil), func(mutant int) bool { return isAsked(s, mutant) }) {
			continue
		}
		build := exec.Command("go", "test", "-c", "-vet=off", "-ldflags=-s -w", m.overlayFlag(t), "-o", s.program(bin), "./"+s.folder)
		build.Dir = program.Root
		if out, err := build.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		if out := firstFailure(t, bin, len(m.names), []suite{s}); out != nil {
			t.Fatalf("the tests fail without any mutant:\n%s", out)
		}
	}
	judge(t, m.names, 6, "testdata/equivalent-go.txt", func(t *testing.T, mutant int) verdict {
		asked := slices.DeleteFunc(slices.Clone(suites), func(s suite) bool { return !isAsked(s, mutant) })
		if firstFailure(t, bin, mutant, asked) != nil {
			return caught
		}
		return survived
	})
}

func firstFailure(t *testing.T, bin string, mutant int, suites []suite) (output []byte) {
	for _, s := range suites {
		test := exec.CommandContext(t.Context(), s.program(bin), "-test.failfast", "-test.timeout=3m", "-test.run="+s.pattern)
		test.Dir, test.Env = filepath.Join(program.Root, s.folder), append(os.Environ(), "DOPUSK_SOAK=", fmt.Sprint(mutantVariable, "=", mutant))
		out, err := test.CombinedOutput()
		if _, failed := errors.AsType[*exec.ExitError](err); failed {
			return out
		}
		must(t, err)
	}
	return nil
}
