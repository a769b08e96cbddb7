package workload

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

type dice struct{ *rand.Rand }

func (d dice) chance(percent float64) bool {
	return d.Float64()*100 < percent
}

// weighted gives the index of one of the weights, in proportion to it.
func (d dice) weighted(weights ...float64) int {
	var total float64
	for _, w := range weights {
		total += w
	}
	roll := d.Float64() * total
	for i, w := range weights {
		if roll -= w; roll < 0 {
			return i
		}
	}
	return len(weights) - 1
}

// skewed gives n weights that fall by Zipf's law: 1, 1/2, 1/3 and so on.
func skewed(n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = 1 / float64(i+1)
	}
	return weights
}

// upToThree gives 1 by the chance, and otherwise 2 or 3 evenly.
func (d dice) upToThree(percentOne float64) int {
	if d.chance(percentOne) {
		return 1
	}
	return 2 + d.IntN(2)
}

func (d dice) one(values []string) string {
	return values[d.IntN(len(values))]
}

// some gives n different values, or all if there are fewer. It draws again on a
// repeat, since shuffling a million values for each rule would take minutes.
func (d dice) some(n int, values []string) []string {
	var picked []string
	for len(picked) < min(n, len(values)) {
		if v := d.one(values); !slices.Contains(picked, v) {
			picked = append(picked, v)
		}
	}
	return picked
}

// numbered gives n ids, from kind-1 on.
func numbered(kind string, n int) []string {
	ids := make([]string, n)
	for i := range ids {
		ids[i] = fmt.Sprintf("%s-%d", kind, i+1)
	}
	return ids
}
