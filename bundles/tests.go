package bundles

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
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
	Skipped bool `json:"skipped,omitempty"` // a Rego test named todo_test_…, or a test with an Excuse
	// Excuse says that the test is skipped because a user is disabled: no test may block a revocation.
	Excuse string `json:"excuse,omitempty"`

	Origin message.Origin `json:"-"` // of the failure or the excuse, for the portal, which translates it
}

// Test runs the folder's `tests:`, and then its Rego tests.
// If those do not compile, it returns the results of the first with [access.Problems].
func (r *Revision) Test(ctx context.Context, now time.Time) ([]TestResult, error) {
	results, _, err := r.test(ctx, now)
	return results, err
}

func (r *Revision) test(ctx context.Context, now time.Time) ([]TestResult, *policies.Coverage, error) {
	results := []TestResult{}
	for _, test := range r.Model.Tests {
		result, err := r.run(ctx, test, now)
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		} else if err != nil {
			result.fail(message.Of(err))
		}
		results = append(results, result)
	}
	tests, coverage, err := r.Policy.Test(ctx, r.Source.files(isRego)...)
	if err != nil {
		return results, coverage, err
	}
	inRego := make([]TestResult, len(tests))
	for i, test := range tests {
		inRego[i] = TestResult{Name: test.Name, Place: test.Place, Failure: test.Failure, Skipped: test.Skipped, Origin: test.Origin}
	}
	err = r.excuseRegoTests(ctx, inRego)
	return append(results, inRego...), coverage, err
}

func (t *TestResult) fail(m *message.Message) { t.Failure, t.Origin = m.Error(), m.Origin() }

func (t *TestResult) excuse(m *message.Message) {
	t.Failure, t.Skipped, t.Excuse, t.Origin = "", true, m.Error(), m.Origin()
}

func (t TestResult) problem() access.Problem {
	m := message.New("test.Failed", t.Origin.Or(t.Failure))
	if t.Excuse != "" {
		m = message.New("test.Skipped", t.Origin.Or(t.Excuse))
	}
	return access.Problem{Place: t.Place, Message: m.Error(), Origin: m.Origin()}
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
	claim := message.New("test.Can", test.User, message.Word(test.Can), t.document.Designation)
	if test.Can == "" {
		claim = message.New("test.Cannot", test.User, message.Word(test.Cannot), t.document.Designation)
	}
	result := TestResult{Name: cmp.Or(test.Name, claim.Error()), Place: test.Place}
	if test.Can != "" && r.Model.Users[test.User].Disabled {
		result.excuse(message.New("test.Expected", claim, message.New("user.Disabled", test.User)))
		return result, nil
	}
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
	outcome := message.New("test.HoldsToday", claim)
	if !passed {
		outcome = message.New("test.Expected", claim, r.because(decision.Allow, decision.Grants, decision.Denials))
		result.fail(outcome)
	}
	if test.On != "" {
		return result, nil
	}
	other, err := t.dayWithOtherAnswer(ctx, day, decision.Allow)
	if result.Undated = other != "" || !passed && r.Policy.ReadsCalendar(); result.Undated {
		otherDay := message.Concat(other)
		if other == "" {
			otherDay = message.New("test.AnotherDay")
		}
		result.fail(message.New("test.Undated", outcome, otherDay))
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

func (r *Revision) because(allow bool, grants, denials []string) *message.Message {
	switch {
	case allow:
		return message.New("test.GrantedBy", r.cite(grants))
	case len(denials) > 0:
		return message.New("test.DeniedBy", r.cite(denials))
	}
	return message.New("test.NoGrant")
}

// cite gives the place of each rule that has one: roles, clearance and site rows are not in the YAML.
func (r *Revision) cite(ids []string) *message.Message {
	cited := make([]*message.Message, len(ids))
	for i, id := range ids {
		if cited[i] = message.Rule(id); r.Model.Rules[id] != nil {
			cited[i] = message.Concat(citation(r.Model.Rules[id]))
		}
	}
	return message.Join(cited, ", ")
}

func citation(rule *access.Rule) string {
	return fmt.Sprintf("%s (%s:%d)", rule.ID, rule.Place.File, rule.Place.Line)
}
