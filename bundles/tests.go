package bundles

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
)

// A TestResult is the outcome of one of the folder's `tests:`, or of one Rego test.
type TestResult struct {
	Name    string       `json:"name"`
	Place   access.Place `json:"place"`
	Failure string       `json:"failure,omitempty"` // what was expected and what decided; empty if it passed
	// Undated says that the test has no `on`, and that its outcome depends on the day.
	// That fails `check`, but only warns a server: the calendar must never block a revocation.
	Undated bool `json:"undated,omitempty"`
}

// Test runs the folder's `tests:`, and then its Rego tests.
func (r *Revision) Test(ctx context.Context, now time.Time) ([]TestResult, error) {
	var results []TestResult
	for _, test := range r.Model.Tests {
		result, err := r.run(ctx, test, now)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			result.Failure = err.Error()
		}
		results = append(results, result)
	}
	return results, nil
}

// Admit compiles and tests rules that are to serve. It refuses them with [access.Problems].
func (s *Source) Admit(ctx context.Context, now time.Time) (r *Revision, warnings access.Problems, err error) {
	if r, err = s.Compile(ctx); err != nil {
		return nil, nil, err
	}
	results, err := r.Test(ctx, now)
	if err != nil {
		return nil, nil, err
	}
	var failures access.Problems
	for _, result := range results {
		switch problem := (access.Problem{Place: result.Place, Message: "test failed: " + result.Failure}); {
		case result.Undated:
			warnings = append(warnings, problem)
		case result.Failure != "":
			failures = append(failures, problem)
		}
	}
	if failures != nil {
		return nil, nil, failures
	}
	return r, warnings, nil
}

// A trial is a test that can be put on any day.
type trial struct {
	*Revision
	test     *access.Test
	document access.Document
	context  policies.Context
}

func (r *Revision) run(ctx context.Context, test *access.Test, now time.Time) (TestResult, error) {
	t := trial{Revision: r, test: test, document: r.Model.Classify(test.Document)}
	claim := fmt.Sprintf("%s can %s %s", test.User, test.Can, t.document.Designation)
	if test.Can == "" {
		claim = fmt.Sprintf("%s cannot %s %s", test.User, test.Cannot, t.document.Designation)
	}
	result := TestResult{Name: cmp.Or(test.Name, claim), Place: test.Place}
	text, err := json.Marshal(test.Context)
	if err == nil {
		err = json.Unmarshal(text, &t.context)
	}
	if err != nil {
		return result, err
	}
	day, _ := time.Parse(time.DateOnly, cmp.Or(test.On, now.In(r.Model.Location).Format(time.DateOnly))) // the loader has checked it
	decision, err := t.on(ctx, day)
	if err != nil {
		return result, err
	}
	passed := decision.Allow == (test.Can != "")
	if !passed {
		result.Failure = fmt.Sprintf("expected that %s, but %s", claim, because(decision))
	}
	if test.On != "" {
		return result, nil
	}
	other, err := t.dayWithOtherAnswer(ctx, day, decision.Allow)
	if result.Undated = other != "" || !passed && r.Policy.ReadsCalendar(); result.Undated {
		result.Failure = fmt.Sprintf("%s; the answer may differ on %s, so give the test a day with `on`",
			cmp.Or(result.Failure, "it holds today that "+claim), cmp.Or(other, "another day"))
	}
	return result, err
}

// on asks at noon unless the test gives an hour, so that the time of a run never matters.
func (t trial) on(ctx context.Context, day time.Time) (policies.Decision, error) {
	hour, _ := strconv.Atoi(cmp.Or(t.test.Hour, "12"))
	q := policies.Question{User: t.test.User, Time: day.Add(time.Duration(hour) * time.Hour), Context: t.context}
	return t.Policy.Decide(ctx, q, cmp.Or(t.test.Can, t.test.Cannot), t.document)
}

// dayWithOtherAnswer tries the days on which a rule of the user starts or ends, and those beside them.
func (t trial) dayWithOtherAnswer(ctx context.Context, today time.Time, allow bool) (string, error) {
	dates, err := t.Policy.Dates(ctx, t.test.User)
	if err != nil {
		return "", err
	}
	var days []time.Time
	for _, date := range dates {
		day, _ := time.Parse(time.DateOnly, date)
		days = append(days, day.AddDate(0, 0, -1), day, day.AddDate(0, 0, 1))
	}
	for n := 1; n < 7 && t.Policy.ReadsCalendar(); n++ {
		days = append(days, today.AddDate(0, 0, n))
	}
	for _, day := range days {
		if decision, err := t.on(ctx, day); err != nil {
			return "", err
		} else if decision.Allow != allow {
			return day.Format(time.DateOnly), nil
		}
	}
	return "", nil
}

func because(d policies.Decision) string {
	switch {
	case d.Allow:
		return "it is granted by " + strings.Join(d.Grants, ", ")
	case len(d.Denials) > 0:
		return "it is denied by " + strings.Join(d.Denials, ", ")
	}
	return "no grant covers it"
}
