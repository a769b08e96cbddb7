// Package agreement checks, on seeded random enterprises, that every route to a decision allows
// what the reference allows and nothing else.
//
// To try more enterprises: go test ./tests/agreement -seeds 200
package agreement

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"dopusk/tests/internal/random"
	"dopusk/tests/internal/soak"
)

// A route puts questions to the product in one way, and fails the test where the reference differs.
type route struct {
	name  string
	check func(t *testing.T, w *world)
}

var routes = []route{
	{"decide as an application", decideAsApplication},
	{"decide as a user", decideAsUser},
	{"decide on a described document", decideDescribed},
	{"batch", decideInBatches},
	{"listing", listEverything},
	{"filtered listing", listFiltered},
	{"facets", countFacets},
	{"text", searchText},
	{"card", openCards},
	{"rego", decideInRego},
	{"authzen", askAuthZEN},
	{"who", askWho},
	{"explain", askWhy},
	{"review", reviewUsers},
	{"diff", diffMutants},
}

var seeds = flag.Uint64("seeds", soak.Seeds(5, 60), "how many random enterprises to try")

// firstSeed puts an enterprise with no rules and one with only denials among the first five.
const firstSeed = 5

// At this instant the generator's timezones are on three different dates.
var instant = time.Date(2026, time.June, 1, 10, 30, 0, 0, time.UTC)

func TestEveryRouteAgreesWithTheReference(t *testing.T) {
	for n := range *seeds {
		seed := firstSeed + n
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			newWorld(t, random.Enterprise(seed, instant), seed, instant).checkRoutes(t)
		})
	}
}

func (w *world) checkRoutes(t *testing.T) {
	for _, r := range routes {
		t.Run(r.name, func(t *testing.T) { r.check(t, w) })
	}
}
