package diff

import "dopusk/data/access"

// A rowChange is one rule's rows on each side.
type rowChange struct{ before, after []*access.Row }

// rowChanges keeps only the rules whose rows may cover other cards.
func (c *comparison) rowChanges(before, after []*access.Row) map[string]rowChange {
	rowChanges := map[string]rowChange{}
	for _, row := range before {
		rowChanges[row.Rule] = rowChange{before: append(rowChanges[row.Rule].before, row)}
	}
	for _, row := range after {
		rowChanges[row.Rule] = rowChange{rowChanges[row.Rule].before, append(rowChanges[row.Rule].after, row)}
	}
	for rule, s := range rowChanges {
		if c.old.digest(s.before) == c.new.digest(s.after) && !c.anyReclassified(s.after) {
			delete(rowChanges, rule)
		}
	}
	return rowChanges
}
