// Package report turns the benchmark's figures into a table and a chart.
package report

import "slices"

// A Unit is what a figure counts.
type Unit uint8

// The units.
const (
	Seconds Unit = iota
	PerSecond
	Bytes
)

// A Figure is what one system gave in each round.
type Figure struct {
	Name    string
	Rounds  []float64
	Samples int // in all rounds together
}

// Add notes one more round.
func (f *Figure) Add(value float64, samples int) {
	f.Rounds, f.Samples = append(f.Rounds, value), f.Samples+samples
}

// Median is the figure as it is printed.
func (f Figure) Median() float64 { return Percentile(f.Rounds, 50) }

// Percentile goes by nearest rank.
func Percentile(values []float64, p int) float64 {
	return slices.Sorted(slices.Values(values))[(len(values)*p+99)/100-1]
}

// A Comparison says how a row's ratio is taken, and on which side of the target it should be.
type Comparison uint8

// The comparisons.
const (
	Lead    Comparison = iota // the other's time over ours, at least the target
	Share                     // ours over the other, at least the target
	Cost                      // ours over the other, at most the target
	Limit                     // ours alone, at most the target
	NoWorse                   // ours over the other; it misses if it is worse in every round, and in the median by more than the target
)

// Noise is the target of a [NoWorse] row: what two runs of the same program may differ by.
const Noise = 0.1

// A Row is a figure of ours beside what it is held against.
type Row struct {
	Name        string
	Unit        Unit
	Ours, Other Figure
	Comparison  Comparison
	Target      float64 // 0 for a row that only informs
}

func (r Row) ratio(ours, other float64) float64 {
	if r.Comparison == Lead {
		return other / ours
	}
	return ours / other
}

func (r Row) met() bool {
	switch r.Comparison {
	case NoWorse:
		ratio := r.ratio(r.Ours.Median(), r.Other.Median())
		low, high := r.spread()
		if r.Unit == PerSecond {
			return ratio >= 1-r.Target || high >= 1
		}
		return ratio <= 1+r.Target || low <= 1
	case Limit:
		return r.Ours.Median() <= r.Target
	case Cost:
		return r.ratio(r.Ours.Median(), r.Other.Median()) <= r.Target
	}
	return r.ratio(r.Ours.Median(), r.Other.Median()) >= r.Target
}

// spread pairs the rounds. A figure that was taken once stands against each of ours.
func (r Row) spread() (low, high float64) {
	ratios := make([]float64, len(r.Ours.Rounds))
	for i, ours := range r.Ours.Rounds {
		ratios[i] = r.ratio(ours, r.Other.Rounds[i%len(r.Other.Rounds)])
	}
	return slices.Min(ratios), slices.Max(ratios)
}
