package editing

import (
	"context"
	"slices"
	"sync"
	"time"

	"dopusk/bundles"
	"dopusk/data/edit"
	"dopusk/internal/message"
)

// test objects to each test that fails. One that depended on the day already only warns, or it would block every save.
func (j *judgement) test(ctx context.Context, inForce *bundles.Revision, now time.Time) {
	results, err := j.revision.Test(ctx, now)
	j.object(err)
	before := sync.OnceValue(func() []bundles.TestResult {
		results, _ := inForce.Test(ctx, now) // with no results, nothing is excused
		return results
	})
	j.failed = map[int]bundles.TestResult{}
	for i, result := range results {
		wasUndated := func(old bundles.TestResult) bool { return old.Undated && old.Name == result.Name }
		switch {
		case result.Excuse != "", result.Undated && slices.ContainsFunc(before(), wasUndated):
			why := message.New("test.Skipped", result.Origin.Or(result.Excuse+result.Failure))
			j.Warnings = append(j.Warnings, message.LanguageOf(ctx).Text(message.Concat(result.Place, ": ", why)))
			continue
		case result.Skipped:
			continue
		case result.Failure != "":
			j.failed[i] = result
			j.object(message.Concat(result.Place, ": ", message.New("test.Failed", result.Origin.Or(result.Failure))))
		}
		j.Tests++
	}
}

// prove objects to each invariant that is broken or not proven.
func (j *judgement) prove(ctx context.Context, inForce *bundles.Revision, now time.Time) {
	results, err := j.revision.ProveOver(ctx, inForce, now)
	j.object(err)
	for _, result := range results {
		if result.Failure == "" {
			j.Invariants++
		} else {
			j.object(message.Concat(result.Place, ": ", result.Origin.Or(result.Failure)))
		}
	}
}

// A FailingTest is one of the folder's `tests:` that a change would fail, with the edits that would mend it.
type FailingTest struct {
	Failure string
	Guards  bool     // it is a `cannot` test, so the change gives what someone meant to withhold
	Reverse *edit.Op // makes it expect the opposite; nil if the answer depends on the day
	Remove  edit.Op
}

// mendable leaves out the tests that the change itself writes, which are mended in their form.
func (j *judgement) mendable(ctx context.Context, newest *bundles.Source) (failing []FailingTest, err error) {
	if len(j.failed) == 0 {
		return nil, nil
	}
	ids, err := edit.TestIDs(j.revision.Source.Files)
	if err != nil {
		return nil, err
	}
	written, err := edit.Read(newest.Files, "tests")
	tests := j.revision.Model.Tests
	if err != nil || len(ids) != len(tests) {
		return nil, err
	}
	for i, test := range tests {
		result, failed := j.failed[i]
		if !failed || written[ids[i]] == nil {
			continue
		}
		f := FailingTest{
			Failure: message.LanguageOf(ctx).Sentence(message.Concat(result.Origin.Or(result.Failure))),
			Guards:  test.Cannot != "", Remove: edit.Op{List: "tests", ID: ids[i], Delete: true},
		}
		if item := written[ids[i]]; !result.Undated {
			f.Reverse = &edit.Op{List: "tests", ID: ids[i], Set: edit.Item{"can": item["cannot"], "cannot": item["can"]}}
		}
		failing = append(failing, f)
	}
	return failing, nil
}
