package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"dopusk/server/archive"
)

func (b *bench) searches(ctx context.Context) error {
	return b.withArchive(ctx, func(a *archive.Archive) error {
		query := func(turn int, text string) archive.Query {
			return archive.Query{Subject: archive.Subject{User: b.users[turn%fewListers]}, Text: text}
		}
		search := func(text func(turn int) string) func(int) error {
			return func(turn int) error {
				_, err := a.List(ctx, app, query(turn, text(turn)))
				return err
			}
		}
		byWords := search(func(int) string { return "блок сбор" })
		byNumber := search(func(turn int) string { return string([]rune(b.questions[turn].Document.Designation)[5:15]) })
		return errors.Join(
			new(table).time(ctx, "first listings, left out of the table", fewListers, lister(ctx, a, b.users)),
			b.table.time(ctx, "Building the search index", 1, byWords),
			b.table.time(ctx, "A later search by two words of the title", 1000, byWords),
			b.table.time(ctx, "A later search by a part of a designation", 1000, byNumber),
			b.table.time(ctx, "Later facets", 1000, func(turn int) error {
				_, err := a.Facets(ctx, app, query(turn, ""))
				return err
			}),
		)
	})
}

// writes needs an admin, whom the workload lacks, so it adds one for a while. It leaves the cards as they were.
func (b *bench) writes(ctx context.Context) error {
	const cards = 1000
	admin, path := archive.Caller{User: "bench"}, filepath.Join(b.rules(), "bench.yaml")
	defer os.Remove(path)
	return b.withArchive(ctx, func(a *archive.Archive) error {
		const yaml = "{positions: [{id: bench}], groups: [{id: bench}], users: [{id: bench, position: bench, groups: bench, role: admin}]}"
		designation := func(n int) string { return fmt.Sprintf("ПРОБ.468332.%03d СБ", n) }
		return errors.Join(
			os.WriteFile(path, []byte(yaml), 0o600),
			b.table.time(ctx, "Taking up changed rules, with the wait for them to settle", 1, func(int) error {
				a.Reload(ctx)
				_, err := a.Status(ctx, admin)
				return err
			}),
			b.table.time(ctx, "Registering a card, synced to disk", cards, func(n int) error {
				_, err := a.Register(ctx, admin, archive.Subject{}, archive.Draft{Designation: new(designation(n))})
				return err
			}),
			new(table).time(ctx, "deleting them, left out of the table", cards, func(n int) error {
				return a.Delete(ctx, admin, archive.Target{Designation: designation(n)})
			}),
		)
	})
}
