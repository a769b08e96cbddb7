package policies

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/tester"
	"github.com/open-policy-agent/opa/v1/topdown"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// testDeadline bounds one Rego test, which is traced and may ask the policy many times.
const testDeadline = 5 * time.Second

// A RegoTest is the outcome of one rule of a site's *_test.rego.
type RegoTest struct {
	Name    string
	Place   access.Place
	Failure string // empty if it passed or was skipped
	Skipped bool

	Origin message.Origin `json:"-"` // of the failure, for the portal, which translates it
}

// Test runs those of the site's files that are tests, over the policy and its data.
// What does not compile comes back as [access.Problems]. With no site policy the coverage is nil.
func (p *Policy) Test(ctx context.Context, siteFiles ...access.File) ([]RegoTest, *Coverage, error) {
	tests, modules, err := p.withTests(siteFiles)
	if err != nil {
		return nil, nil, err
	}
	trace := newTestTrace()
	if len(tests) == 0 {
		return nil, trace.coverage(p.site), nil
	}
	results, err := tester.NewRunner().
		SetCompiler(newCompiler().WithEnablePrintStatements(true)). // the runner's own would allow every built-in
		SetModules(modules).
		SetStore(p.store).
		RaiseBuiltinErrors(true).
		SetTimeout(testDeadline).
		SetCoverageQueryTracer(trace).
		SetParallel(1). // the trace follows one test at a time
		RunTests(ctx, nil)
	if err != nil {
		return nil, nil, problemsOf(err)
	}
	var all []*tester.Result
	for result := range results {
		if tests[result.Location.File] != nil {
			all = append(all, result)
		}
	}
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	slices.SortFunc(all, func(a, b *tester.Result) int { return a.Location.Compare(b.Location) })
	outcomes := make([]RegoTest, len(all))
	for i, result := range all {
		name, _, _ := strings.Cut(result.Name, "#") // the runner numbers namesakes in no fixed order
		outcomes[i] = RegoTest{Name: strings.TrimPrefix(result.Package, "data.") + "." + name, Place: placeOf(result.Location), Skipped: result.Skip}
		if result.Fail || result.Error != nil {
			m := message.Concat(outcomes[i].Name, ": ", failureOf(result, trace.failedIn(tests[result.Location.File], result.Location)))
			outcomes[i].Failure, outcomes[i].Origin = m.Error(), m.Origin()
		}
	}
	return outcomes, trace.coverage(p.site), nil
}

// CheckTests finds what is wrong in a site's Rego files, as [Policy.Test] would, but needs no model.
func CheckTests(siteFiles ...access.File) error {
	code, err := compile(siteFiles)
	if err != nil {
		return err
	}
	_, modules, err := code.withTests(siteFiles)
	if err != nil {
		return err
	}
	compiler := newCompiler()
	if compiler.Compile(modules); compiler.Failed() {
		return problemsOf(compiler.Errors)
	}
	return nil
}

// withTests refuses rows that a test file offers: they would count in the tests, and not in service.
func (c *code) withTests(siteFiles []access.File) (tests, all map[string]*ast.Module, err error) {
	tests, problems := parse(slices.DeleteFunc(slices.Clone(siteFiles), func(f access.File) bool { return !IsTest(f.Name) }))
	for _, module := range tests {
		if rule := firstOffer(module); rule != nil {
			problems = append(problems, problemAt(placeOf(rule.Location), message.New("policy.RowInTest")))
		}
	}
	if problems != nil {
		return nil, nil, problems.Sorted()
	}
	all = maps.Clone(c.modules)
	maps.Copy(all, tests)
	return tests, all, nil
}

func firstOffer(module *ast.Module) *ast.Rule {
	for _, rule := range module.Rules {
		if name := rule.Head.Ref()[0].String(); module.Package.Path.Equal(sitePath) && (name == "allow" || name == "deny") {
			return rule
		}
	}
	return nil
}

func failureOf(result *tester.Result, failed *ast.Expr) *message.Message {
	text := message.New("test.NotTrue")
	switch fault, located := errors.AsType[*topdown.Error](result.Error); {
	case topdown.IsCancel(result.Error):
		text = message.New("test.TooSlow", testDeadline)
	case located && fault.Location != nil:
		text = message.Concat(placeOf(fault.Location), ": ", fault.Message)
	case result.Error != nil:
		text = message.Of(result.Error)
	case failed != nil:
		text = message.New("test.Expression", oneLine(failed.Location.Text), failed.Location.Row)
	}
	var cases []string
	for name, sub := range result.SubResults.Iter {
		if sub.Fail && len(sub.SubResults) == 0 {
			cases = append(cases, strings.Join(name, "/"))
		}
	}
	if cases != nil {
		text = message.New("test.Cases", text, strings.Join(cases, ", "))
	}
	if len(result.Output) > 0 {
		text = message.New("test.Printed", text, oneLine(result.Output))
	}
	return text
}

func oneLine(text []byte) string { return strings.Join(strings.Fields(string(text)), " ") }
