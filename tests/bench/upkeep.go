package main

import (
	"context"
	"fmt"

	"dopusk/tests/bench/report"
)

func (b *bench) imports(ctx context.Context) ([]report.Row, error) {
	if err := b.startPostgres(ctx); err != nil {
		return nil, err
	}
	return againstFastest("Import, until a search is answered", once("dopusk", b.imported.searchable.Seconds()), 1,
		once("PostgreSQL, COPY and indexes", b.postgres.LoadTime.Seconds())), nil
}

// againstImport takes one sample a round, and holds it to a share of the import without its search index.
func (b *bench) againstImport(ctx context.Context, name string, share float64, prepare func(int) (func() error, error)) ([]report.Row, error) {
	f, err := b.race(ctx, func(int) ([]entrant, error) { return []entrant{{name: "dopusk", samples: 1, prepare: prepare}}, nil })
	if err != nil {
		return nil, err
	}
	return []report.Row{{Name: name, Ours: f[0], Other: once("our import alone", b.imported.alone.Seconds()), Comparison: report.Cost, Target: share}}, nil
}

func (b *bench) starts(ctx context.Context) ([]report.Row, error) {
	return b.againstImport(ctx, "Start to ready", 0.2, func(int) (func() error, error) {
		return func() (err error) {
			b.server, err = b.site.serve(ctx)
			return err
		}, b.release()
	})
}

func (b *bench) editsToLive(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServer(ctx); err != nil {
		return nil, err
	}
	return b.againstImport(ctx, "One rule edited to live", 0.1, func(int) (func() error, error) {
		edits, err := b.editor.draft(1)
		if err != nil {
			return nil, err
		}
		bodies, err := b.deck.bodies(1)
		return func() error {
			if err := b.server.takeUp(ctx, edits[0], pollTime); err != nil {
				return err
			}
			d, err := b.server.decide(ctx, bodies[0])
			if err == nil && d.Revision != edits[0].revision {
				return fmt.Errorf("a decision went by revision %s, and not by %s", d.Revision, edits[0].revision)
			}
			return err
		}, err
	})
}

// diffs compares the rules in force with a draft that has one rule changed, and leaves the draft unsaved.
func (b *bench) diffs(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServer(ctx); err != nil {
		return nil, err
	}
	return b.againstImport(ctx, "`dopusk diff` of one rule", 0.1, func(int) (func() error, error) {
		return func() error { return errorOf(b.site.run(ctx, "diff", b.editor.served+"/", b.editor.drafts+"/")) }, b.editor.propose()
	})
}

func (b *bench) memory(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServer(ctx); err != nil {
		return nil, err
	}
	bytes, err := b.server.memory()
	return []report.Row{{
		Name: fmt.Sprintf("Memory that is not mapped file, after all %s users have listed", report.Count(b.size.Users)),
		Unit: report.Bytes, Ours: once("dopusk", bytes), Comparison: report.Limit, Target: 400e6,
	}}, err
}
