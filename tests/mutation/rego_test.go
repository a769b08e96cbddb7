package mutation

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/tester"
	"github.com/open-policy-agent/opa/v1/topdown"

	"dopusk/tests/internal/program"
)

// Only the policy's own tests count, because they are all that `opa test` runs.
func TestRegoTestsCatchEachMutant(t *testing.T) {
	modules, _, err := tester.Load([]string{filepath.Join(program.Root, "policies/archive"), filepath.Join(program.Root, "policies/site")}, nil)
	must(t, err)
	if runRegoTests(t, modules) != survived {
		t.Fatal("the tests fail without any mutant")
	}
	all := mutateRego(copyOf(modules)).names
	judge(t, all, 12, "testdata/equivalent-rego.txt", func(t *testing.T, mutant int) verdict {
		changed := copyOf(modules)
		mutateRego(changed).changes[mutant]()
		return runRegoTests(t, changed)
	})
}

func copyOf(modules map[string]*ast.Module) map[string]*ast.Module {
	copied := map[string]*ast.Module{}
	for path, module := range modules {
		copied[path] = module.Copy()
	}
	return copied
}

func mutateRego(modules map[string]*ast.Module) *regoMutants {
	m := new(regoMutants)
	for _, path := range slices.Sorted(maps.Keys(modules)) {
		if filepath.Base(filepath.Dir(path)) != "site" && !strings.HasSuffix(path, "_test.rego") {
			m.module(filepath.Base(path), modules[path])
		}
	}
	return m
}

// runRegoTests stops at the first failure.
func runRegoTests(t *testing.T, modules map[string]*ast.Module) verdict {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	results, err := tester.NewRunner().SetModules(modules).SetParallel(1).SetTimeout(5*time.Minute).RunTests(ctx, nil)
	if _, refused := errors.AsType[ast.Errors](err); refused {
		return uncompilable
	}
	must(t, err)
	got := survived
	for result := range results {
		if got == survived && !result.Pass() {
			if topdown.IsCancel(result.Error) {
				t.Errorf("%s did not end, which is no verdict", result.Name)
			}
			got = caught
			stop()
		}
	}
	return got
}
