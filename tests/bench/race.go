package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/pprof"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"dopusk/tests/bench/report"
)

// A slow system gets minSamples in a round, even if they overrun its time.
const rounds, minSamples = 3, 3

// An entrant is one system's part in one round.
type entrant struct {
	name    string
	samples int  // at most
	batch   int  // the operations in a sample, if not one
	unboxed bool // it takes all its samples, however long they last
	// prepare does what is not charged, and returns what is.
	prepare func(sample int) (timed func() error, err error)
}

// simple is an entrant with nothing to prepare.
func simple(name string, samples int, call func(sample int) error) entrant {
	return entrant{name: name, samples: samples, prepare: func(i int) (func() error, error) {
		return func() error { return call(i) }, nil
	}}
}

// race has the entrants take turns in each round, so that a slow spell of the machine falls on them all.
// It gives a figure for each, in their order.
func (b *bench) race(ctx context.Context, enter func(round int) ([]entrant, error)) (figures []report.Figure, err error) {
	for round := range rounds {
		entrants, err := enter(round)
		if err != nil {
			return nil, err
		}
		for i, e := range entrants {
			if round == 0 {
				figures = append(figures, report.Figure{Name: e.name})
			}
			runtime.GC() // or it would pay for the garbage of the one before
			var times []float64
			pprof.Do(ctx, pprof.Labels("system", e.name), func(ctx context.Context) { times, err = e.sample(ctx, b.box) })
			if err != nil {
				return nil, fmt.Errorf("%s: %w", e.name, err)
			}
			batch := max(1, e.batch)
			figures[i].Add(report.Percentile(times, 50)/float64(batch), len(times)*batch)
		}
	}
	return figures, nil
}

func (e entrant) sample(ctx context.Context, box time.Duration) (times []float64, err error) {
	for end := time.Now().Add(box); len(times) < e.samples && (e.unboxed || len(times) < minSamples || time.Now().Before(end)); {
		timed, err := e.prepare(len(times))
		if err != nil {
			return nil, err
		}
		start := time.Now()
		err = timed()
		times = append(times, time.Since(start).Seconds())
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// againstFastest holds ours to the target against the fastest peer, and shows the others below it.
func againstFastest(name string, ours report.Figure, target float64, others ...report.Figure) []report.Row {
	others = slices.SortedFunc(slices.Values(others), func(a, b report.Figure) int { return cmp.Compare(a.Median(), b.Median()) })
	rows := []report.Row{{Name: name, Ours: ours, Other: others[0], Target: target}}
	for _, other := range others[1:] {
		rows = append(rows, report.Row{Name: ditto, Ours: ours, Other: other})
	}
	return rows
}

const ditto = "· the same"

// once is a figure that is too dear to repeat.
func once(name string, value float64) report.Figure {
	return report.Figure{Name: name, Rounds: []float64{value}, Samples: 1}
}

// inParallel keeps every core busy with work that is not timed.
func inParallel(ctx context.Context, n int, call func(i int) error) error {
	return inWorkers(ctx, runtime.GOMAXPROCS(0), n, call)
}

func inWorkers(ctx context.Context, workers, n int, call func(i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range workers {
		group.Go(func() error {
			for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
				if err := cmp.Or(ctx.Err(), call(i)); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
