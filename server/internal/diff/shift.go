package diff

import "dopusk/data/access"

// A shift is one rule's rows on each side.
type shift struct{ before, after []*access.Row }

// shifts keeps only the rules whose rows may cover other cards.
func (c *comparison) shifts(before, after []*access.Row) map[string]shift {
	shifts := map[string]shift{}
	for _, row := range before {
		shifts[row.Rule] = shift{before: append(shifts[row.Rule].before, row)}
	}
	for _, row := range after {
		shifts[row.Rule] = shift{shifts[row.Rule].before, append(shifts[row.Rule].after, row)}
	}
	for rule, s := range shifts {
		if c.old.digest(s.before) == c.new.digest(s.after) && !c.anyMoved(s.after) {
			delete(shifts, rule)
		}
	}
	return shifts
}
