// Package workload makes the enterprises that the benchmarks run on.
//
// No answer depends on the day of the run: dated rules start and end before
// 2025 or after 2090. Nobody is an admin or an archivist, so every question is
// decided by the rules.
package workload

import (
	"iter"
	"math/rand/v2"

	"dopusk/tests/internal/reference"
)

// A Size is how many of each thing an enterprise has.
type Size struct {
	Users, Groups, Positions, Products, Cards, Rules int
}

// The sizes that figures are published for.
var (
	Small  = Size{Users: 300, Groups: 40, Positions: 12, Products: 40, Cards: 5_000, Rules: 250}
	Medium = Size{Users: 2_000, Groups: 150, Positions: 40, Products: 300, Cards: 100_000, Rules: 1_000}
	Plant  = Size{Users: 10_000, Groups: 600, Positions: 120, Products: 2_000, Cards: 1_000_000, Rules: 10_000}

	// Sizes gives them by name.
	Sizes = map[string]Size{"small": Small, "medium": Medium, "plant": Plant}
)

// Enterprise gives the same enterprise for the same size and seed.
func Enterprise(size Size, seed uint64) *reference.Enterprise {
	g := newGenerator(size, rand.NewPCG(seed, 0), organisations)
	g.addStaff()
	g.addProducts()
	g.addSections()
	g.addCards(size.Cards)
	g.addRules(size.Rules)
	return &g.Enterprise
}

// MoreCards gives further cards for an enterprise of the size, in batches of as many as it has,
// so that ten million need not be in memory at once. They are of other organisations than its own.
func MoreCards(size Size, seed uint64, batches int) iter.Seq[[]reference.Card] {
	return func(yield func([]reference.Card) bool) {
		g := newGenerator(size, rand.NewPCG(seed, 1), suppliers(batches*len(organisations)))
		for range batches {
			if g.addCards(size.Cards); !yield(g.Cards) {
				return
			}
		}
	}
}

// A generator is an enterprise in the making, with the ids that it will define.
type generator struct {
	dice
	reference.Enterprise

	logins, groups, positions, products, organisations []string

	taken map[string]bool // bases
}

func newGenerator(size Size, source rand.Source, organisations []string) *generator {
	return &generator{
		dice:          dice{rand.New(source)},
		Enterprise:    reference.Enterprise{Timezone: "Europe/Moscow", Labels: []string{"open", "internal", "restricted", "secret"}},
		logins:        numbered("user", size.Users),
		groups:        numbered("group", size.Groups),
		positions:     numbered("position", size.Positions),
		products:      numbered("product", size.Products),
		organisations: organisations,
		taken:         map[string]bool{},
	}
}
