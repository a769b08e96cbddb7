package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime/pprof"
	"slices"
	"strings"
	"time"
)

// A table is the figures, in the order in which they were measured.
type table []row

type row struct {
	name    string
	times   []time.Duration
	peakKiB int
}

// time adds a row of n calls, each timed alone.
func (t *table) time(ctx context.Context, name string, n int, call func(i int) error) error {
	pprof.SetGoroutineLabels(pprof.WithLabels(ctx, pprof.Labels("row", name)))
	defer pprof.SetGoroutineLabels(ctx)
	r := row{name: name, times: make([]time.Duration, n)}
	for i := range n {
		start := time.Now()
		err := call(i)
		r.times[i] = time.Since(start)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
	}
	*t = append(*t, r)
	return nil
}

// timeChild adds a row of n runs of a job, with the highest of their peaks.
func (t *table) timeChild(ctx context.Context, name string, n int, j job) error {
	r := row{name: name}
	for range n {
		c, err := j.runInChild(ctx)
		if err != nil {
			return err
		}
		r.times, r.peakKiB = append(r.times, c.Time), max(r.peakKiB, c.PeakKiB)
	}
	*t = append(*t, r)
	return nil
}

func (t table) String() string {
	var text strings.Builder
	text.WriteString("| Measurement | Runs | Median | p99 | Peak memory |\n|---|--:|--:|--:|--:|\n")
	for _, r := range t {
		p99, peak := "", ""
		if len(r.times) >= 100 {
			p99 = spell(r.percentile(99))
		}
		if r.peakKiB > 0 {
			peak = fmt.Sprintf("%d MiB", r.peakKiB>>10)
		}
		fmt.Fprintf(&text, "| %s | %d | %s | %s | %s |\n", r.name, len(r.times), spell(r.percentile(50)), p99, peak)
	}
	return text.String()
}

// percentile goes by nearest rank.
func (r row) percentile(p int) time.Duration {
	return slices.Sorted(slices.Values(r.times))[(len(r.times)*p+99)/100-1]
}

func spell(d time.Duration) string {
	switch {
	case d >= time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d >= time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1e3)
	}
	return fmt.Sprintf("%.1f µs", d.Seconds()*1e6)
}
