package access

import "slices"

// A Scope is what one user may reach with one action, as the policy worked it out. Roles,
// clearance and product structure are already in its rows, so applying it takes no other knowledge.
type Scope struct {
	Grants         []*Row   `json:"grants"`
	Denials        []*Row   `json:"denials"`
	HiddenProducts []string `json:"hidden_products"` // sorted
}

// A Row is one grant or denial of a scope.
type Row struct {
	Rule string `json:"rule"`
	What What   `json:"what"`
}

// Allows reports whether a grant covers the classified document and no denial does.
func (s *Scope) Allows(d *Document) bool {
	return anyCovers(s.Grants, d) && !anyCovers(s.Denials, d)
}

// Covers reports whether the classified document matches every cell.
func (r *Row) Covers(d *Document) bool { return r.What.covers(d) }

func anyCovers(rows []*Row, d *Document) bool {
	for _, row := range rows {
		if row.Covers(d) {
			return true
		}
	}
	return false
}

func (w *What) covers(d *Document) bool {
	return matches(w.Product, d.Products...) && matches(w.Document, d.Designation) &&
		matches(w.Type, d.Type) && matches(w.Section, d.Section) &&
		matches(w.Class, d.Class) && matches(w.Label, d.Label)
}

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

// Size is about how many bytes the row holds, for caches.
func (r *Row) Size() int {
	size := 192 + len(r.Rule)
	for _, cell := range [...][]string{r.What.Document, r.What.Product, r.What.Type, r.What.Section, r.What.Class, r.What.Label} {
		for _, id := range cell {
			size += 16 + len(id)
		}
	}
	return size
}
