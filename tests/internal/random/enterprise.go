// Package random makes small enterprises for differential tests. They are not
// lifelike: few ids and many overlaps make the corners of the rules meet often.
package random

import (
	"math/rand/v2"
	"slices"
	"time"

	"dopusk/tests/internal/reference"
)

// Enterprise gives the same valid enterprise for the same seed and instant.
//
// Its dated rules start or end within a day of today in its own timezone, which
// varies with the seed: ask [reference.Enterprise.Date] which day that is.
// Seeds that end in 7 have no rules and those that end in 8 only denials. The
// first user is always an enabled admin and the second an enabled archivist.
func Enterprise(seed uint64, today time.Time) *reference.Enterprise {
	g := &generator{dice: dice{rand.New(rand.NewPCG(seed, 0))}}
	// The last two are 25 hours apart, so at any hour one is not on UTC's date.
	g.Timezone = g.one([]string{"", "Europe/Moscow", "Pacific/Kiritimati", "Pacific/Pago_Pago"})
	g.Labels = slices.Clone(labelLadders[g.IntN(len(labelLadders))])
	g.addStaff()
	g.addClassification()
	g.addItems()
	g.addProducts()
	g.addCards()
	days := daysAround(g.Date(today))
	switch seed % 10 {
	case 7:
	case 8:
		g.addRules(g.between(1, 8), 100, days)
	default:
		g.addRules(g.between(12, 25), 28, days)
	}
	g.addFields()
	return &g.Enterprise
}

// A generator is an enterprise in the making, with the ids defined so far.
type generator struct {
	dice
	reference.Enterprise

	logins, positionIDs, groupIDs []string
	productIDs                    []string
	typeIDs, sectionIDs, classIDs []string
	items                         []reference.Item
}

// No ladder is in alphabetical order, so that comparing labels as text fails.
var labelLadders = [][]string{
	{"open", "internal", "restricted", "secret"},
	{"открыто", "ДСП", "секретно"},
	{"no", "1.10", "007", "1.1"},
	{"public", "closed"},
}

// daysAround gives yesterday, the date itself and tomorrow.
func daysAround(date string) []string {
	day, err := time.Parse(time.DateOnly, date)
	if err != nil {
		panic(err)
	}
	return []string{day.AddDate(0, 0, -1).Format(time.DateOnly), date, day.AddDate(0, 0, 1).Format(time.DateOnly)}
}
