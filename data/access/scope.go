package access

import "dopusk/internal/cells"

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
func (r *Row) Covers(d *Document) bool { return (*cells.What)(&r.What).Holds((*cells.Card)(d)) }

func anyCovers(rows []*Row, d *Document) bool {
	for _, row := range rows {
		if row.Covers(d) {
			return true
		}
	}
	return false
}

// Size is about how many bytes the row holds, for caches.
func (r *Row) Size() int {
	size := 216 + len(r.Rule)
	for _, cell := range (*cells.What)(&r.What).Cells() {
		for _, id := range cell {
			size += 16 + len(id)
		}
	}
	return size
}
