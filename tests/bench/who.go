package main

import (
	"context"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/bench/report"
)

// firstWho asks, in each round, of an archive in which no user's scopes are known.
func (b *bench) firstWho(ctx context.Context) (report.Row, error) {
	f, err := b.race(ctx, func(int) ([]entrant, error) {
		questions, err := b.deck.questions(1)
		if err != nil {
			return nil, err
		}
		if err := b.changeRule(ctx); err != nil {
			return nil, err
		}
		examiner, err := b.archive.OwnersExaminer(ctx)
		inquiry := archive.Inquiry{Action: access.View, Document: questions[0].Card.Designation}
		return []entrant{simple("who", 1, func(int) error { return errorOf(examiner.Who(ctx, inquiry)) })}, err
	})
	if err != nil {
		return report.Row{}, err
	}
	return report.Row{
		Name: "A first `who`, after a change of the rules", Ours: f[0],
		Other: once("our import alone", b.site.imported.alone.Seconds()), Comparison: report.Cost, Target: 0.1,
	}, b.release()
}
