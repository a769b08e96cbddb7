package bundles

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
)

// A Report is all that `dopusk check` finds. An error or a warning that is about no line has a zero place.
type Report struct {
	OK         bool               `json:"ok"`
	Revision   string             `json:"revision"`
	Counts     *Counts            `json:"counts"` // nil if the rules do not compile
	Errors     access.Problems    `json:"errors"`
	Warnings   []Warning          `json:"warnings"`
	Tests      []TestResult       `json:"tests"`
	Invariants []InvariantResult  `json:"invariants,omitempty"`
	Coverage   *policies.Coverage `json:"coverage"` // nil without site policy

	strict bool
}

// Counts give the size of the rules.
type Counts struct {
	Users    int `json:"users"`
	Products int `json:"products"`
	Rules    int `json:"rules"`
}

// A Check says what to judge, and how.
type Check struct {
	Read   func(context.Context) (*Source, error)
	State  func(context.Context, *Source) ([]Warning, error) // judges the rules against the cards; may be nil
	Now    time.Time
	Strict bool // a warning fails it
	AnyDay bool // a test whose outcome depends on the day only warns, as in a server
	// Before is the rules that these are an edit of, or nil. If the edit only disables people, an invariant only warns.
	Before *Source
}

// Run puts every fault in the report, and itself fails only if ctx ends.
func (c Check) Run(ctx context.Context) (*Report, error) {
	r := &Report{Errors: access.Problems{}, Warnings: []Warning{}, Tests: []TestResult{}, strict: c.Strict}
	r.addError(c.fill(ctx, r))
	r.Errors = r.Errors.Sorted()
	slices.SortStableFunc(r.Warnings, func(a, b Warning) int { return comparePlaces(a.Place, b.Place) })
	r.OK = len(r.Errors) == 0 && !slices.ContainsFunc(r.Tests, TestResult.failed) && !slices.ContainsFunc(r.Invariants, InvariantResult.failed) &&
		(!c.Strict || len(r.Warnings) == 0)
	return r, ctx.Err()
}

func (c Check) fill(ctx context.Context, r *Report) error {
	source, err := c.Read(ctx)
	if err != nil {
		return err
	}
	r.Revision = source.ID()
	revision, err := source.Compile(ctx)
	if err != nil {
		r.addError(policies.CheckTests(source.files(isRego)...))
		return err
	}
	m := revision.Model
	r.Counts = &Counts{len(m.Users), len(m.Products), len(m.Rules)}
	r.Warnings = append(r.Warnings, revision.warnings(c.Now)...)
	r.Tests, r.Coverage, err = revision.test(ctx, c.Now)
	r.addError(err)
	for i, test := range r.Tests {
		if test.Excuse != "" {
			r.Warnings = append(r.Warnings, Warning{test.problem(), "skipped-test"})
		} else if test.Undated && c.AnyDay {
			r.Warnings = append(r.Warnings, Warning{test.problem(), "undated-test"})
			r.Tests[i].Failure, r.Tests[i].Skipped = "", true
		}
	}
	if err := c.prove(ctx, revision, r); err != nil {
		return err
	}
	faults, err := revision.Policy.Sweep(ctx, c.Now)
	r.Errors = append(r.Errors, faults...)
	if err != nil || c.State == nil {
		return err
	}
	unused, err := c.State(ctx, source)
	r.Warnings = append(r.Warnings, unused...)
	return err
}

func (c Check) prove(ctx context.Context, revision *Revision, r *Report) error {
	results, err := revision.Prove(ctx, nil, c.Now)
	var before *Revision
	if c.Before != nil && slices.ContainsFunc(results, InvariantResult.failed) {
		before, _ = c.Before.CompileAfter(ctx, revision) // rules that do not compile excuse nothing
	}
	isExcused := revision.excusedAfter(before)
	for i, result := range results {
		if result.failed() && isExcused(revision.Model.Invariants[i]) {
			m := message.New("invariant.Excused", result.Origin.Or(result.Failure))
			r.Warnings = append(r.Warnings, Warning{access.Problem{Place: result.Place, Message: m.Error(), Origin: m.Origin()}, "excused-invariant"})
		} else {
			r.Invariants = append(r.Invariants, result)
		}
	}
	return err
}

func (r *Report) addError(err error) {
	if problems, ok := errors.AsType[access.Problems](err); ok {
		r.Errors = append(r.Errors, problems...)
	} else if err != nil {
		r.Errors = append(r.Errors, access.Problem{Message: strings.TrimSpace(err.Error())})
	}
}

func (t TestResult) failed() bool { return t.Failure != "" }
