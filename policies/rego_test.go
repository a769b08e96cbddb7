package policies

import (
	"testing"

	"github.com/open-policy-agent/opa/v1/tester"
)

// TestRego runs the policy's own tests, so that they need no opa program.
func TestRego(t *testing.T) {
	modules, store, err := tester.Load([]string{"archive", "site"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	results, err := tester.NewRunner().SetStore(store).SetModules(modules).SetTimeout(10*deadline).RunTests(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	ran := 0
	for result := range results {
		ran++
		if !result.Pass() {
			t.Error(result)
		}
	}
	if ran == 0 {
		t.Error("found no Rego tests")
	}
}
