package main

import (
	"context"
	"fmt"

	"dopusk/tests/bench/report"
)

// againstImport takes one sample a round from each site, and holds ours to a share of the import without its search index.
func (b *bench) againstImport(ctx context.Context, name string, share float64, newRound func() error, prepare func(site int) (func() error, error)) ([]report.Row, error) {
	f, err := b.race(ctx, func(int) (entrants []entrant, _ error) {
		for i, s := range b.sites {
			entrants = append(entrants, entrant{name: s.name, samples: 1, prepare: func(int) (func() error, error) { return prepare(i) }})
		}
		return entrants, newRound()
	})
	if err != nil {
		return nil, err
	}
	row := report.Row{Name: name, Ours: f[0], Other: once("our import alone", b.site.imported.alone.Seconds()), Comparison: report.Cost, Target: share}
	return append([]report.Row{row}, noWorse(ditto, report.Seconds, f)...), nil
}

func (b *bench) starts(ctx context.Context) ([]report.Row, error) {
	return b.againstImport(ctx, "Start to ready", 0.2, b.release, func(site int) (func() error, error) {
		return func() error {
			s, err := b.sites[site].serve(ctx)
			if err == nil {
				b.servers = append(b.servers, s)
			}
			return err
		}, b.release() // or the background work of the one before would slow it
	})
}

func (b *bench) editsToLive(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	var edits []edit
	draft := func() (err error) {
		edits, err = b.editor.draft(1)
		return err
	}
	return b.againstImport(ctx, "One rule edited to live", 0.1, draft, func(site int) (func() error, error) {
		bodies, err := b.deck.bodies(1)
		return func() error {
			revision, err := b.servers[site].takeUp(ctx, edits[0], pollTime)
			if err != nil {
				return err
			}
			d, err := b.servers[site].decide(ctx, bodies[0])
			if err == nil && d.Revision != revision {
				return fmt.Errorf("a decision went by revision %s, and not by %s", d.Revision, revision)
			}
			return err
		}, err
	})
}

// diffs compares the rules in force with a draft that has one rule changed, and leaves the draft unsaved.
func (b *bench) diffs(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	return b.againstImport(ctx, "`dopusk diff` of one rule", 0.1, b.editor.propose, func(site int) (func() error, error) {
		s := b.sites[site]
		return func() error { return errorOf(s.run(ctx, "diff", s.rules+"/", b.editor.drafts+"/")) }, nil
	})
}

func (b *bench) memory(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServers(ctx); err != nil {
		return nil, err
	}
	var f []report.Figure
	for _, s := range b.servers {
		bytes, err := s.memory()
		if err != nil {
			return nil, err
		}
		f = append(f, once(s.name, bytes))
	}
	row := report.Row{
		Name: fmt.Sprintf("Memory that is not mapped file, after all %s users have listed", report.Count(b.size.Users)),
		Unit: report.Bytes, Ours: f[0], Comparison: report.Limit, Target: 400e6,
	}
	return append([]report.Row{row}, noWorse(ditto, report.Bytes, f)...), nil
}
