package main

import (
	"context"
	"errors"
	"runtime/debug"

	"dopusk/data/access"
	"dopusk/server/archive"
)

const rosters, explanations = 5, 200

func (b *bench) rosters(ctx context.Context) error {
	inquiry := func(i int) archive.Inquiry {
		return archive.Inquiry{Action: access.View, Document: b.questions[i].Document.Designation}
	}
	first := row{name: "Who may view a card, no user remembered"}
	for i := range rosters {
		debug.FreeOSMemory()
		err := b.withExaminer(ctx, func(e *archive.Examiner) error {
			var one table
			err := one.time(ctx, first.name, 1, func(int) error {
				_, err := e.Who(ctx, inquiry(i))
				return err
			})
			if err == nil {
				first.times = append(first.times, one[0].times...)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	b.table = append(b.table, first)

	return b.withExaminer(ctx, func(e *archive.Examiner) error {
		who := func(i int) error {
			_, err := e.Who(ctx, inquiry(i%rosters))
			return err
		}
		return errors.Join(
			new(table).time(ctx, "first rosters, left out of the table", rosters, who),
			b.table.time(ctx, "Who may view a card, asked again", 10*rosters, who),
			b.table.time(ctx, "Explaining a decision", explanations, func(i int) error {
				_, err := e.Explain(ctx, b.questions[i].User, inquiry(i))
				return err
			}),
		)
	})
}

func (b *bench) withExaminer(ctx context.Context, use func(*archive.Examiner) error) error {
	return b.withArchive(ctx, func(a *archive.Archive) error {
		e, err := a.OwnersExaminer(ctx)
		if err != nil {
			return err
		}
		return use(e)
	})
}
