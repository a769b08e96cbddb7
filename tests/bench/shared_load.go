package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"dopusk/internal/testing/postgres"
	"dopusk/tests/bench/report"
)

// databaseLoad measures PostgreSQL's processor time as servers are added: idle, and each with a steady stream of decisions.
func (b *bench) databaseLoad(ctx context.Context, like *site, db *postgres.Database) (rows []report.Row, err error) {
	if err := b.release(); err != nil {
		return nil, err
	}
	for n := 1; n <= 3; n++ {
		s, err := like.at(like.rules, fmt.Sprint(like.state, "-added-", n)).serve(ctx)
		if err != nil {
			return nil, err
		}
		b.servers = append(b.servers, s)
		users := b.deck.shuffledUsers()
		if err := inParallel(ctx, len(users), func(i int) error { return s.list(ctx, users[i]) }); err != nil {
			return nil, err
		}
		idle, err := processorShare(ctx, db, func() error {
			time.Sleep(b.box)
			return nil
		})
		if err != nil {
			return nil, err
		}
		busy, err := processorShare(ctx, db, func() error { return b.loadEach(ctx) })
		if err != nil {
			return nil, err
		}
		rows = append(rows, report.Row{
			Name: fmt.Sprintf("· the database's processor time in a second, servers at %d decisions a second each: %d", time.Second/pace, n),
			Ours: once("", busy), Other: once("the same servers idle", idle), Comparison: report.Cost,
		})
	}
	return rows, nil
}

func (b *bench) loadEach(ctx context.Context) error {
	bodies, err := b.deck.bodies(int(b.box / pace))
	if err != nil {
		return err
	}
	var all errgroup.Group
	for _, s := range b.servers {
		all.Go(func() error { return errorOf(s.paced(ctx, bodies)) })
	}
	return all.Wait()
}

// processorShare is the seconds that all of the database's processes ran in each second of the work. Only Linux tells.
func processorShare(ctx context.Context, db *postgres.Database, work func() error) (float64, error) {
	before, err := processorTimes(ctx, db)
	if err != nil {
		return 0, err
	}
	elapsed, err := timed(work)
	if err != nil {
		return 0, err
	}
	after, err := processorTimes(ctx, db)
	var ran time.Duration
	for pid, total := range after {
		ran += total - before[pid]
	}
	return ran.Seconds() / elapsed.Seconds(), err
}

func processorTimes(ctx context.Context, db *postgres.Database) (map[int]time.Duration, error) {
	rows, _ := db.Query(ctx, "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()") // collecting tells of an error
	pids, err := pgx.CollectRows(rows, pgx.RowTo[int])
	times := map[int]time.Duration{}
	for _, pid := range pids {
		var ran time.Duration
		if text, err := os.ReadFile(fmt.Sprintf("/proc/%d/schedstat", pid)); err == nil { // it may have just ended
			if _, err := fmt.Sscan(string(text), &ran); err != nil {
				return nil, err
			}
			times[pid] = ran
		}
	}
	if err == nil && len(times) == 0 {
		err = errors.New("the system does not tell the processor time of PostgreSQL")
	}
	return times, err
}
