// Package cells works out whom, which cards and which days a rule covers, and how such sets cover, overlap and
// subtract from each other.
//
// What a rule means is for the policy to say, but asking it takes one evaluation for each user. So warnings,
// explanations and the choice of whom to ask use this package, and tests/cells holds it equal to the policy.
// A decision uses only [What.Holds], on the rows that the policy gave.
//
// [Who], [What] and [Card] have the same fields as their namesakes in data/access, so a conversion costs nothing.
package cells

import "slices"

// matches is true of a cell that is left out, which is nil. An empty cell matches nothing.
func matches(cell []string, values ...string) bool {
	if cell == nil {
		return true
	}
	for _, value := range values {
		if slices.Contains(cell, value) {
			return true
		}
	}
	return false
}

// sortedSet keeps nil and empty apart, and leaves its argument as it is.
func sortedSet(ids []string) []string {
	ids = slices.Clone(ids)
	slices.Sort(ids)
	return slices.Compact(ids)
}
