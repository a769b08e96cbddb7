package main

import (
	"context"
	"errors"
	"fmt"

	"dopusk/server/archive"
)

// A bench is a fixture with the figures measured on it so far.
type bench struct {
	*fixture
	table table
}

// steps run in order, and the first fills the archive for the rest. A new measurement is one more of them.
var steps = []struct {
	name string
	run  func(*bench, context.Context) error
}{
	{"importing", (*bench).imports},
	{"checking answers", (*bench).check},
	{"starting up", (*bench).startUp},
	{"listing", (*bench).listings},
	{"listing for a few users", (*bench).fewListings},
	{"deciding", (*bench).decisions},
	{"comparing rules", (*bench).diffs},
	{"asking who and why", (*bench).rosters},
	{"searching", (*bench).searches},
	{"reloading and writing", (*bench).writes},
}

const startUps, maxRequests = 3, 20_000

// At a million cards the catalog remembers the cards of the few, but not of the many.
const fewListers, manyListers = 200, 2000

func (b *bench) imports(ctx context.Context) error {
	for _, rows := range b.rows {
		if err := b.table.timeChild(ctx, fmt.Sprintf("Import of %d rows", rows), 1, job{b.rules(), b.state(rows), b.cards(rows)}); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) check(ctx context.Context) error {
	return b.withArchive(ctx, func(a *archive.Archive) error {
		return errors.Join(
			b.expected.checkListings(ctx, a),
			b.expected.checkDecisions(inProcess(ctx, a)),
			overHTTP(ctx, a, b.expected.checkDecisions),
		)
	})
}

func (b *bench) startUp(ctx context.Context) error {
	return errors.Join(
		b.table.timeChild(ctx, "Loading the rules", startUps, job{Rules: b.rules()}),
		b.table.timeChild(ctx, "Start-up: the rules and all cards", startUps, job{Rules: b.rules(), State: b.fullState()}),
	)
}

func (b *bench) listings(ctx context.Context) error {
	return b.withArchive(ctx, func(a *archive.Archive) error {
		users := b.users[:min(len(b.users), manyListers)]
		return errors.Join(
			b.table.time(ctx, "A user's first listing: 50 cards and the total", len(users), lister(ctx, a, users)),
			b.table.time(ctx, fmt.Sprintf("A later listing, %d users taking turns", len(users)), len(users), lister(ctx, a, users)),
		)
	})
}

func (b *bench) fewListings(ctx context.Context) error {
	return b.withArchive(ctx, func(a *archive.Archive) error {
		list := lister(ctx, a, b.users[:fewListers])
		return errors.Join(
			new(table).time(ctx, "first listings, left out of the table", fewListers, list),
			b.table.time(ctx, fmt.Sprintf("A later listing, %d users taking turns", fewListers), 10*fewListers, list),
		)
	})
}

func lister(ctx context.Context, a *archive.Archive, users []string) func(turn int) error {
	return func(turn int) error {
		_, err := a.List(ctx, app, archive.Query{Subject: archive.Subject{User: users[turn%len(users)]}, Limit: 50})
		return err
	}
}

func (b *bench) decisions(ctx context.Context) error {
	first, rest := b.questions[:len(b.users)], b.questions[len(b.users):]
	requests := min(len(rest)/2, maxRequests)
	ask := func(name string, questions []archive.Question, decide decider) error {
		return b.table.time(ctx, name, len(questions), func(i int) error {
			_, err := decide(questions[i])
			return err
		})
	}
	return b.withArchive(ctx, func(a *archive.Archive) error {
		return errors.Join(
			ask("A user's first decision", first, inProcess(ctx, a)),
			ask("A later decision", rest[requests:], inProcess(ctx, a)),
			overHTTP(ctx, a, func(decide decider) error { return ask("A later decision over HTTP", rest[:requests], decide) }),
		)
	})
}
