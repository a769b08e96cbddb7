package bundles

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strconv"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
)

// maxNamed is how many logins an excuse lists.
const maxNamed = 5

// excuseRegoTests skips the failed tests that would pass if disabled users were not. Nothing marks a Rego test as
// one that needs a user, so it is run again with them enabled.
func (r *Revision) excuseRegoTests(ctx context.Context, results []TestResult) error {
	if !slices.ContainsFunc(results, TestResult.failed) {
		return nil
	}
	files := r.Source.files(isRego)
	for _, logins := range r.suspects(files) {
		policy, err := policies.CompileAfter(ctx, r.Policy, withEnabled(r.Model, logins), files...)
		if err != nil {
			return err
		}
		again, _, err := policy.Test(ctx, files...)
		if err != nil {
			return err
		}
		for i, test := range again { // the same tests, in the same order
			if results[i].failed() && test.Failure == "" {
				results[i].excuse(message.New("test.NeedsEnabled", test.Name, message.Capped(logins, maxNamed)))
			}
		}
		if !slices.ContainsFunc(results, TestResult.failed) {
			break
		}
	}
	return nil
}

// suspects are the sets of disabled users to try: each that the Rego names, and then all. One at a time comes first,
// because a test may need one user enabled and another disabled.
func (r *Revision) suspects(files []access.File) (sets [][]string) {
	var all []string
	for _, login := range slices.Sorted(maps.Keys(r.Model.Users)) {
		if r.Model.Users[login].Disabled {
			all = append(all, login)
		}
	}
	var rego []byte
	for _, file := range files {
		rego = append(rego, bytes.ToLower(file.Data)...)
	}
	for _, login := range all {
		if bytes.Contains(rego, []byte(strconv.Quote(login))) {
			sets = append(sets, []string{login})
		}
	}
	if len(all) > 0 {
		sets = append(sets, all)
	}
	return sets
}

func withEnabled(m *access.Model, logins []string) *access.Model {
	changed := *m
	changed.Users = maps.Clone(m.Users)
	for _, login := range logins {
		user := *m.Users[login]
		user.Disabled, changed.Users[login] = false, &user
	}
	return &changed
}
