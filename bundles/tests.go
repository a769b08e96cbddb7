package bundles

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
)

// runTests returns a problem for each of the folder's `tests:` that fails.
func (r *Revision) runTests(ctx context.Context) error {
	var failures access.Problems
	for _, test := range r.Model.Tests {
		when := time.Now().In(r.Model.Location)
		if day, err := time.Parse(time.DateOnly, test.On); err == nil {
			when = day
		}
		action := cmp.Or(test.Can, test.Cannot)
		document := r.Model.Classify(test.Document)
		decision, err := r.Policy.Decide(ctx, policies.Question{User: test.User, Time: when}, action, document)
		if err != nil {
			return err
		}
		if decision.Allow != (test.Can != "") {
			verb := map[bool]string{true: "cannot", false: "can"}[decision.Allow]
			failures = append(failures, access.Problem{Place: test.Place, Message: fmt.Sprintf(
				"test failed: expected that %s %s %s %s, but %s", test.User, verb, action, document.Designation, because(decision))})
		}
	}
	if failures != nil {
		return failures
	}
	return nil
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
