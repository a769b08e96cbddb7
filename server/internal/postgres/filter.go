// Package postgres writes SQL for a copy of the catalog in PostgreSQL. It never connects to one.
package postgres

import (
	"fmt"
	"slices"
	"strings"

	"dopusk/data/access"
)

const always, never = "TRUE", "FALSE"

// A Condition picks rows of the table `cards`. Where is one operand, so it may be joined to others as it is.
type Condition struct {
	Where string     `json:"where"`
	Args  [][]string `json:"args"` // $1 is the first
}

// Filter picks the cards that each of the scopes reaches. No id or designation is put into the text.
func Filter(scopes ...*access.Scope) Condition {
	p := parameters{lists: [][]string{}, numbers: map[string]int{}}
	var terms []string
	for _, scope := range scopes {
		grants, denials := merged(scope.Grants), merged(scope.Denials)
		if len(grants) == 0 || slices.ContainsFunc(denials, row.coversAll) {
			return Condition{never, [][]string{}}
		}
		if !slices.ContainsFunc(grants, row.coversAll) {
			terms = append(terms, p.anyOf(grants))
		}
		if len(denials) > 0 { // a NULL in somebody's own table stays NULL under NOT, and so hides the card
			terms = append(terms, "NOT "+p.anyOf(denials))
		}
	}
	if terms == nil {
		return Condition{always, p.lists}
	}
	return Condition{"(" + strings.Join(terms, " AND ") + ")", p.lists}
}

// parameters gives equal lists one number, because many rows name the same product with all its parts.
type parameters struct {
	lists   [][]string
	numbers map[string]int
}

func (p *parameters) number(list []string) int {
	key := fmt.Sprintf("%q", list)
	if p.numbers[key] == 0 {
		p.lists = append(p.lists, list)
		p.numbers[key] = len(p.lists)
	}
	return p.numbers[key]
}

func (p *parameters) anyOf(rows []row) string {
	alternatives := make([]string, len(rows))
	for i, r := range rows {
		var tests []string
		for column, cell := range r {
			if cell != nil {
				tests = append(tests, fmt.Sprintf(cellTests[column], p.number(cell)))
			}
		}
		alternatives[i] = strings.Join(tests, " AND ")
	}
	return "(" + strings.Join(alternatives, " OR ") + ")"
}
