package random

import (
	"math/rand/v2"
	"strings"
)

type dice struct{ *rand.Rand }

func (d dice) chance(percent int) bool {
	return d.IntN(100) < percent
}

// between includes both ends.
func (d dice) between(least, most int) int {
	return least + d.IntN(most-least+1)
}

func (d dice) one(values []string) string {
	return values[d.IntN(len(values))]
}

// maybe gives one of the values or, failing the chance, the empty string.
func (d dice) maybe(percent int, values ...string) string {
	if !d.chance(percent) {
		return ""
	}
	return d.one(values)
}

// some gives n of the values, or all if there are fewer, in random order.
func (d dice) some(n int, values []string) []string {
	var picked []string
	for _, i := range d.Perm(len(values))[:min(n, len(values))] {
		picked = append(picked, values[i])
	}
	return picked
}

// cell gives one of the values or a short list of them.
func (d dice) cell(values []string) []string {
	if d.chance(60) {
		return d.some(1, values)
	}
	return d.some(d.between(2, 3), values)
}

// anyCase gives a login as it is, in lower case or in upper case.
func (d dice) anyCase(login string) string {
	return d.one([]string{login, strings.ToLower(login), strings.ToUpper(login)})
}
