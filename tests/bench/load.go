package main

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"dopusk/tests/bench/report"
)

const (
	connections   = 8 // for the highest rate
	pace          = 2 * time.Millisecond
	maxInFlight   = 64 // at that pace
	editsPerRound = 2
)

func (b *bench) httpShare(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServer(ctx); err != nil {
		return nil, err
	}
	row := report.Row{
		Name: "`/v1/decide` over HTTP, with token and audit", Unit: report.PerSecond,
		Other: report.Figure{Name: "`/healthz`"}, Comparison: report.Share, Target: 0.6,
	}
	const spells = 5 // of each in a round, by turns
	n := max(connections, int(b.box/time.Millisecond))
	for range rounds {
		var deciding, idling time.Duration
		for range spells {
			bodies, err := b.deck.bodies(n)
			if err != nil {
				return nil, err
			}
			start := time.Now()
			if err := inWorkers(ctx, connections, n, func(i int) error { return errorOf(b.server.call(ctx, "/v1/decide", bodies[i])) }); err != nil {
				return nil, err
			}
			middle := time.Now()
			if err := inWorkers(ctx, connections, n, func(int) error { return errorOf(b.server.call(ctx, "/healthz", nil)) }); err != nil {
				return nil, err
			}
			deciding, idling = deciding+middle.Sub(start), idling+time.Since(middle)
		}
		row.Ours.Add(float64(spells*n)/deciding.Seconds(), spells*n)
		row.Other.Add(float64(spells*n)/idling.Seconds(), spells*n)
	}
	return []report.Row{row}, nil
}

func (b *bench) underChange(ctx context.Context) ([]report.Row, error) {
	if err := b.warmServer(ctx); err != nil {
		return nil, err
	}
	row := report.Row{
		Name:  fmt.Sprintf("p99 of decisions over HTTP while a rule changes every %g s", b.period.Seconds()),
		Other: report.Figure{Name: "p99 at rest"}, Comparison: report.Cost, Target: 3,
	}
	for range rounds {
		edits, err := b.editor.draft(editsPerRound)
		if err != nil {
			return nil, err
		}
		everyone, err := b.deck.bodies(b.size.Users)
		if err != nil {
			return nil, err
		}
		if err := inParallel(ctx, len(everyone), func(i int) error { return errorOf(b.server.decide(ctx, everyone[i])) }); err != nil {
			return nil, err
		}
		atRest, err := b.steadyLoad(ctx, b.period)
		if err != nil {
			return nil, err
		}
		group, editing := errgroup.WithContext(ctx)
		var changing []float64
		group.Go(func() (err error) {
			changing, err = b.steadyLoad(editing, editsPerRound*b.period)
			return err
		})
		group.Go(func() error { return b.keepEditing(editing, edits) })
		if err := group.Wait(); err != nil {
			return nil, err
		}
		row.Ours.Add(report.Percentile(changing, 99), len(changing))
		row.Other.Add(report.Percentile(atRest, 99), len(atRest))
	}
	return []report.Row{row}, nil
}

// keepEditing fails unless each edit comes into force.
func (b *bench) keepEditing(ctx context.Context, edits []edit) error {
	tick := time.NewTicker(b.period)
	defer tick.Stop()
	for i, e := range edits {
		if i > 0 {
			<-tick.C
		}
		if err := b.server.takeUp(ctx, e, b.period/50); err != nil { // seldom enough to add no load
			return err
		}
	}
	return nil
}

// steadyLoad sends decisions at a fixed pace whether or not the earlier ones have been answered,
// so that a stall counts against every request that meets it. It gives the time of each.
func (b *bench) steadyLoad(ctx context.Context, length time.Duration) ([]float64, error) {
	bodies, err := b.deck.bodies(int(length / pace))
	if err != nil {
		return nil, err
	}
	times, slots := make([]float64, len(bodies)), make(chan struct{}, maxInFlight)
	group, ctx := errgroup.WithContext(ctx)
	start := time.Now()
	for i, body := range bodies {
		if ctx.Err() == nil {
			time.Sleep(time.Until(start.Add(time.Duration(i) * pace)))
		}
		sent := time.Now()
		group.Go(func() error {
			slots <- struct{}{}
			_, err := b.server.call(ctx, "/v1/decide", body)
			times[i] = time.Since(sent).Seconds()
			<-slots
			return err
		})
	}
	return times, group.Wait()
}
