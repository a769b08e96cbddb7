package policies

import (
	"maps"
	"math"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/cover"
	"github.com/open-policy-agent/opa/v1/topdown"

	"dopusk/data/access"
)

// Coverage tells how much of the site's policy its Rego tests reach.
type Coverage struct {
	Percent    float64 `json:"percent"`
	NotCovered []Lines `json:"not_covered"`
}

// Lines are some lines of one file, in order.
type Lines struct {
	File  string `json:"file"`
	Lines []int  `json:"lines"`
}

// A testTrace records coverage and failures in one run, of which OPA's runner offers only one at a time.
type testTrace struct {
	*cover.Cover
	bodies   map[uint64]*ast.Rule // by query; nil for a negation or a comprehension, where failing is no fault
	furthest map[access.Place]int // by rule, the offset of the last of its expressions that has failed
}

func newTestTrace() *testTrace {
	return &testTrace{cover.New(), map[uint64]*ast.Rule{}, map[access.Place]int{}}
}

func (t *testTrace) TraceEvent(event topdown.Event) {
	t.Cover.TraceEvent(event)
	switch event.Op {
	case topdown.EnterOp:
		t.bodies[event.QueryID], _ = event.Node.(*ast.Rule)
	case topdown.FailOp:
		if rule := t.bodies[event.QueryID]; rule != nil && event.Location != nil {
			at := placeOf(rule.Location)
			t.furthest[at] = max(t.furthest[at], event.Location.Offset)
		}
	}
}

// failedIn returns the expression as it was written, which the compiler may have split into several.
func (t *testTrace) failedIn(module *ast.Module, test *ast.Location) (failed *ast.Expr) {
	for _, rule := range module.Rules {
		if at := placeOf(rule.Location); at == placeOf(test) {
			for _, expr := range rule.Body {
				if expr.Location.Offset <= t.furthest[at] {
					failed = expr
				}
			}
		}
	}
	return failed
}

func (t *testTrace) coverage(site map[string]*ast.Module) *Coverage {
	if len(site) == 0 {
		return nil
	}
	c, files := &Coverage{Percent: 100, NotCovered: []Lines{}}, t.Report(site).Files
	covered, all := 0, 0
	for _, name := range slices.Sorted(maps.Keys(site)) {
		missed := rowsOf(files[name].NotCovered)
		if len(missed) > 0 {
			c.NotCovered = append(c.NotCovered, Lines{name, missed})
		}
		lines := len(rowsOf(slices.Concat(files[name].Covered, files[name].NotCovered)))
		covered, all = covered+lines-len(missed), all+lines
	}
	if all > 0 {
		c.Percent = math.Floor(1000*float64(covered)/float64(all)) / 10 // down, so that 100 means all
	}
	return c
}

func rowsOf(ranges []cover.Range) (rows []int) {
	for _, r := range ranges {
		for row := r.Start.Row; row <= r.End.Row; row++ {
			rows = append(rows, row)
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}
