package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/bench/report"
)

const embeddedName = "the embedded state"

// sharedState holds a server on PostgreSQL, with that at its defaults, against one on a state folder.
func (b *bench) sharedState(ctx context.Context) (rows []report.Row, err error) {
	cluster, err := postgres.Launch()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, b.release(), cluster.Stop()) }()
	db, err := cluster.NewDatabase(ctx, "shared", "")
	if err != nil {
		return nil, err
	}
	defer db.Close(ctx)
	rules := b.path("in-git")
	if err := b.commitRules(ctx, rules); err != nil {
		return nil, err
	}
	shared, embedded := b.site.at(rules, b.path("shared")), b.site.at(rules, b.path("embedded"))
	embedded.name, embedded.flags = embeddedName, []string{"--ref", "main"}
	shared.flags = []string{"--ref", "main", "--database", cluster.URL("shared"), "--files", b.path("shared-files")}
	if err := os.Mkdir(b.path("shared-files"), 0o700); err != nil {
		return nil, err
	}
	for _, s := range []*site{shared, embedded} {
		if s.imported, err = s.load(ctx, b.path("cards.csv"), b.size.Cards); err != nil {
			return nil, err
		}
	}
	embeddedImport := once("an import into "+embeddedName, embedded.imported.alone.Seconds())
	rows = append(rows, report.Row{Name: "Shared state: an import", Ours: once("", shared.imported.alone.Seconds()), Other: embeddedImport, Comparison: report.Cost, Target: 3})
	if _, err := db.Exec(ctx, "VACUUM ANALYZE"); err != nil { // or autovacuum would fall on whatever is measured next
		return nil, err
	}
	start, err := newServers(ctx, shared)
	if err != nil {
		return nil, err
	}
	rows = append(rows, report.Row{Name: "· a new server, start to ready", Ours: start, Other: embeddedImport, Comparison: report.Cost, Target: 1})
	serving, err := b.servingBeside(ctx, shared, embedded)
	if err != nil {
		return nil, err
	}
	load, err := b.databaseLoad(ctx, shared, db)
	return slices.Concat(rows, serving, load), err
}

func (b *bench) commitRules(ctx context.Context, dir string) error {
	if err := b.withAdmin().WriteRules(dir); err != nil {
		return err
	}
	for _, args := range [][]string{{"init", "--initial-branch=main"}, {"add", "."}, {"commit", "--message=Rules"}} {
		if err := runTool(ctx, "git", append([]string{"-C", dir, "-c", "user.name=Bench", "-c", "user.email=bench@example.com"}, args...)...); err != nil {
			return err
		}
	}
	return nil
}

func newServers(ctx context.Context, like *site) (f report.Figure, err error) {
	for round := range rounds {
		start := time.Now()
		s, err := like.at(like.rules, fmt.Sprint(like.state, "-new-", round)).serve(ctx)
		if err != nil {
			return f, err
		}
		f.Add(time.Since(start).Seconds(), 1)
		if err := s.stop(); err != nil {
			return f, err
		}
	}
	return f, nil
}

// servingBeside has both servers running, and asks them by turns.
func (b *bench) servingBeside(ctx context.Context, sites ...*site) (rows []report.Row, err error) {
	if err := b.startServersAt(ctx, sites); err != nil {
		return nil, err
	}
	if err := b.warmStarted(ctx); err != nil {
		return nil, err
	}
	memory := make([]report.Figure, len(sites))
	for i, s := range b.servers {
		bytes, err := s.memory()
		if err != nil {
			return nil, err
		}
		memory[i] = once(s.name, bytes)
	}
	decisions, err := b.rates(ctx, b.servers)
	if err != nil {
		return nil, err
	}
	listings, err := ratesOf(ctx, b.servers, max(connections, int(b.box/time.Millisecond/4)), func(int) (func(*server, int) error, error) {
		users := b.deck.shuffledUsers()
		return func(s *server, i int) error { return s.list(ctx, users[i%len(users)]) }, nil
	})
	if err != nil {
		return nil, err
	}
	writes, err := b.writesByTurns(ctx)
	if err != nil {
		return nil, err
	}
	return []report.Row{
		{Name: "· decisions over HTTP", Unit: report.PerSecond, Ours: decisions[0], Other: decisions[1], Comparison: report.Share, Target: 0.8},
		{Name: "· listings over HTTP", Unit: report.PerSecond, Ours: listings[0], Other: listings[1], Comparison: report.Share, Target: 0.8},
		{Name: "· a single write", Ours: writes[0], Other: writes[1], Comparison: report.Cost, Target: 3},
		{Name: "· memory, after every user has listed", Unit: report.Bytes, Ours: memory[0], Other: memory[1], Comparison: report.Cost, Target: 1.25},
	}, nil
}

func (b *bench) writesByTurns(ctx context.Context) ([]report.Figure, error) {
	const writes = 100
	var entrants []entrant
	for _, s := range b.servers {
		token, err := s.run(ctx, "token", "create", "--user", admin)
		if err != nil {
			return nil, err
		}
		writer := *s
		writer.site = &site{name: s.name, token: token}
		entrants = append(entrants, simple(s.name, writes, func(int) error { return writer.register(ctx, b.newCard()) }))
	}
	return b.race(ctx, func(int) ([]entrant, error) { return entrants, nil })
}
