package postgres

import (
	"fmt"
	"slices"

	"dopusk/data/access"
)

// cellTests are in the order of a row's cells.
var cellTests = [...]string{
	"designation = ANY($%d::text[])",
	"type = ANY($%d::text[])",
	"section = ANY($%d::text[])",
	"class = ANY($%d::text[])",
	"label = ANY($%d::text[])",
	"status = ANY($%d::text[])",
	"products && $%d::text[]",
}

// A row's cell is nil where it is left out, and else is sorted.
type row [len(cellTests)][]string

func (r row) coversAll() bool {
	return !slices.ContainsFunc(r[:], func(cell []string) bool { return cell != nil })
}

func (r row) coversNothing() bool {
	return slices.ContainsFunc(r[:], func(cell []string) bool { return cell != nil && len(cell) == 0 })
}

// merged covers the same cards with fewer rows: hundreds of grants of one product each become one test.
func merged(given []*access.Row) (rows []row) {
	for _, g := range given {
		w := g.What
		if r := (row{w.Document, w.Type, w.Section, w.Class, w.Label, w.Status, w.Product}); !r.coversNothing() {
			for column, cell := range r {
				r[column] = slices.Compact(slices.Sorted(slices.Values(cell))) // a copy: scopes share their rows
			}
			rows = append(rows, r)
		}
	}
	for column := range slices.Backward(cellTests[:]) { // products first, as theirs are the long lists
		rows = mergedIn(rows, column)
	}
	return rows
}

// mergedIn joins the rows that differ in one column alone.
func mergedIn(rows []row, column int) (fewer []row) {
	places := map[string]int{}
	for _, r := range rows {
		rest := r
		rest[column] = nil
		key := fmt.Sprintf("%q", rest)
		switch i, seen := places[key]; {
		case !seen:
			places[key], fewer = len(fewer), append(fewer, r)
		case r[column] == nil || fewer[i][column] == nil:
			fewer[i][column] = nil
		default:
			fewer[i][column] = append(fewer[i][column], r[column]...)
		}
	}
	for i, r := range fewer {
		slices.Sort(r[column])
		fewer[i][column] = slices.Compact(r[column])
	}
	return fewer
}
