package editing

import (
	"context"
	"slices"
	"sync"
	"time"

	"dopusk/bundles"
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
	for _, result := range results {
		wasUndated := func(old bundles.TestResult) bool { return old.Undated && old.Name == result.Name }
		switch {
		case result.Excuse != "", result.Undated && slices.ContainsFunc(before(), wasUndated):
			why := message.New("test.Skipped", result.Origin.Or(result.Excuse+result.Failure))
			j.Warnings = append(j.Warnings, message.LanguageOf(ctx).Text(message.Concat(result.Place, ": ", why)))
			continue
		case result.Skipped:
			continue
		case result.Failure != "":
			j.object(message.Concat(result.Place, ": ", message.New("test.Failed", result.Origin.Or(result.Failure))))
		}
		j.Tests++
	}
}
