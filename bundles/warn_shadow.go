package bundles

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// A shade is a denial of `card`. Any other leaves a grant its lowest rung, and so cannot shadow all of it.
type shade struct {
	*access.Rule
	users *roaring.Bitmap
	cells cells // widened, and sorted
}

// A value is one of a cell. Its zero stands for `what: everything`, as no id is empty.
type value struct {
	cell int
	id   string
}

// shadowed finds the grants that one denial leaves nothing of, from today on and with the present staff.
func shadowed(m *access.Model, rules []*access.Rule, today string) (warnings []Warning) {
	staff := newRoster(m)
	shades := map[value][]*shade{} // under each value of their narrowest cell, so that a grant meets only a few
	for _, rule := range rules {
		if rule.Deny == access.Card {
			s := newShade(m, rule, staff.coveredBy(rule))
			for _, v := range s.narrowest() {
				shades[v] = append(shades[v], s)
			}
		}
	}
	for _, grant := range rules {
		if grant.Allow == "" {
			continue
		}
		if s := shadeOver(m, grant, staff.coveredBy(grant), shades, today); s != nil {
			warnings = append(warnings, warning(grant.Place, "shadowed", "rule %s gives nothing: all that it grants is denied by %s", grant.ID, citation(s.Rule)))
		}
	}
	return warnings
}

func newShade(m *access.Model, denial *access.Rule, users *roaring.Bitmap) *shade {
	s := &shade{denial, users, cellsOf(widened(m, denial))}
	for i, cell := range s.cells {
		s.cells[i] = slices.Compact(slices.Sorted(slices.Values(cell)))
	}
	if len(s.cells[labelCell]) == len(m.Labels) {
		s.cells[labelCell] = nil
	}
	return s
}

func (s *shade) narrowest() (values []value) {
	for i, cell := range s.cells {
		for _, id := range cell {
			values = append(values, value{i, id})
		}
		if values != nil {
			return values
		}
	}
	return []value{{}}
}

func shadeOver(m *access.Model, grant *access.Rule, users *roaring.Bitmap, shades map[value][]*shade, today string) *shade {
	if users.IsEmpty() {
		return nil
	}
	granted, someone := cellsOf(grant.What), users.Minimum()
	clues := []value{{}}
	for i, cell := range granted {
		if cell != nil {
			clues = append(clues, value{i, cell[0]})
		}
	}
	if documents := granted[documentCell]; documents != nil {
		for _, product := range productsOf(m, documents[0]) {
			clues = append(clues, value{productCell, product})
		}
	}
	for _, clue := range clues {
		for _, s := range shades[clue] {
			if s.users.Contains(someone) && s.From <= max(grant.From, today) && lastDay(s.Rule) >= lastDay(grant) &&
				s.takes(m, granted) && s.users.AndCardinality(users) == users.GetCardinality() {
				return s
			}
		}
	}
	return nil
}

// takes infers nothing from a type to its class, or from a designation to its type: either may be corrected by hand.
func (s *shade) takes(m *access.Model, granted cells) bool {
	for i, cell := range s.cells {
		denied := func(id string) bool { _, found := slices.BinarySearch(cell, id); return found }
		ofDeniedProduct := func(document string) bool { return slices.ContainsFunc(productsOf(m, document), denied) }
		switch {
		case cell == nil, isAll(granted[i], denied):
		case i == productCell && isAll(granted[documentCell], ofDeniedProduct):
		default:
			return false
		}
	}
	return true
}

// productsOf returns those that the document belongs to whatever its card says.
func productsOf(m *access.Model, designation string) []string {
	return m.Classify(access.Document{Designation: designation}).Products
}

// isAll is false of a cell that is left out, which stands for any value.
func isAll(cell []string, is func(string) bool) bool {
	return cell != nil && !slices.ContainsFunc(cell, func(id string) bool { return !is(id) })
}
