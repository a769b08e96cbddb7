package peers

import (
	"fmt"
	"slices"
	"strings"

	"dopusk/tests/internal/reference"
)

// PageSize is how many cards a page holds.
const PageSize = 50

// A Request asks for a page of the cards that a user may know of.
type Request struct {
	User         string
	After        string // the designation before the page
	Words, Part  string // the starts of words of the title, or a part of the designation; either asks for facets too
	Text, Joined string // whole words in any form, or the start of a designation with no separators; only where cards have fields
	NoTotal      bool
}

// A Statement is SQL with its arguments, which gives a [Listing].
type Statement struct {
	text string
	args []any
}

const columns = "designation, title, products, type, section, class, label, status"

// Filtered answers with the condition that dopusk gave for the user.
func Filtered(q Request, where string, lists [][]string) Statement {
	var s Statement
	for _, list := range lists {
		s.bind(list)
	}
	if text := s.textTest(q); text != "" {
		return s.search(text + " AND " + where)
	}
	total := "(SELECT count(*) FROM cards WHERE " + where + ")"
	if q.NoTotal {
		total = "0"
	}
	// Apart from the count, the page can walk the primary key and stop early.
	s.text = fmt.Sprintf("SELECT %s, %s, NULL::json", asJSON(s.page(columns, "cards", where, q.After)), total)
	return s
}

// Union answers as the paper does, with a SELECT for each of the user's rules. Denials follow EXCEPT.
func (r *Rules) Union(q Request) Statement {
	var s Statement
	seen := s.union(r, q.User)
	if text := s.textTest(q); text != "" {
		return s.search(text + " AND designation IN (" + seen + ")")
	}
	page := fmt.Sprintf("SELECT %s FROM cards WHERE designation IN (%s)", columns, s.page("designation", "seen", "TRUE", q.After))
	s.text = fmt.Sprintf("WITH seen AS MATERIALIZED (%s) SELECT %s, (SELECT count(*) FROM seen), NULL::json", seen, asJSON(page))
	return s
}

func (s *Statement) union(r *Rules, user string) string {
	const from = "SELECT designation FROM cards WHERE "
	grants, denials, cleared := []string{from + "FALSE"}, []string{""}, ""
	for _, c := range r.covering(user) {
		tests := s.tests(r, c.what)
		switch {
		case !c.deny:
			grants = append(grants, from+tests+cleared)
		case c.what.Product == nil: // testing each row is cheaper than finding every secret card; denials come first
			cleared += " AND NOT (" + tests + ")"
		default:
			denials = append(denials, from+tests)
		}
	}
	grants[0] += cleared // so that no argument is left unused
	return strings.Join(grants, " UNION ") + strings.Join(denials, " EXCEPT ")
}

// covering gives the clauses that bear today on what the user may know of.
func (r *Rules) covering(user string) (clauses []clause) {
	roles := r.rolesOf(user)
	lacks := func(cell []string) bool {
		return !slices.ContainsFunc(cell, func(role string) bool { return slices.Contains(roles, role) })
	}
	for _, c := range r.clauses {
		inForce := c.from <= r.today && (c.until == "" || r.today <= c.until)
		if inForce && slices.Contains(c.actions, reference.ActionCard) && !slices.ContainsFunc(c.who, lacks) {
			clauses = append(clauses, c)
		}
	}
	return clauses
}

func (s *Statement) tests(r *Rules, w reference.What) string {
	tests := []string{"TRUE"}
	add := func(test string, cell []string) {
		if len(cell) > 0 {
			tests = append(tests, fmt.Sprintf(test, s.bind(cell)))
		}
	}
	add("designation = ANY(%s::text[])", w.Document)
	add("type = ANY(%s::text[])", w.Type)
	add("section = ANY(%s::text[])", w.Section)
	add("class = ANY(%s::text[])", w.Class)
	add("label = ANY(%s::text[])", w.Label)
	add("products && %s::text[]", r.parts.closure(w.Product...))
	return strings.Join(tests, " AND ")
}

// textTest is told which kind of search it is, where dopusk has to try both.
func (s *Statement) textTest(q Request) string {
	switch {
	case q.Part != "":
		return "designation LIKE " + s.bind("%"+q.Part+"%")
	case q.Joined != "":
		return "joined LIKE " + s.bind(q.Joined+"%")
	case q.Text != "":
		return "stems @@ plainto_tsquery('russian', " + s.bind(strings.ReplaceAll(q.Text, "ё", "е")) + ")"
	case q.Words != "":
		starts := strings.Join(strings.Fields(strings.ReplaceAll(q.Words, "ё", "е")), ":* & ") + ":*"
		return "words @@ to_tsquery('simple', " + s.bind(starts) + ")"
	}
	return ""
}

// facets groups the hits by their list of products first, as there are far fewer lists than cards.
const facets = `(SELECT json_object_agg(id, n) FROM (
	SELECT coalesce('type:' || type, 'section:' || section, 'class:' || class, 'label:' || label, 'status:' || status) AS id, count(*) AS n
	FROM hits GROUP BY GROUPING SETS (type, section, class, label, status)
	UNION ALL
	SELECT 'product:' || whole, sum(n) FROM (SELECT products, count(*) AS n FROM hits GROUP BY products) lists,
		LATERAL (SELECT DISTINCT whole FROM wholes WHERE product = ANY(products)) above GROUP BY whole
) counts)`

func (s *Statement) search(where string) Statement {
	s.text = fmt.Sprintf("WITH hits AS MATERIALIZED (SELECT %s FROM cards WHERE %s) SELECT %s, (SELECT count(*) FROM hits), %s",
		columns, where, asJSON(s.page(columns, "hits", "TRUE", "")), facets)
	return *s
}

func (s *Statement) page(columns, table, where, after string) string {
	return fmt.Sprintf("SELECT %s FROM %s WHERE %s AND designation > %s ORDER BY designation LIMIT %d", columns, table, where, s.bind(after), PageSize)
}

func asJSON(page string) string {
	return "(SELECT json_agg(page ORDER BY designation) FROM (" + page + ") page)"
}

func (s *Statement) bind(value any) string {
	s.args = append(s.args, value)
	return fmt.Sprint("$", len(s.args))
}
