package access

import "slices"

// Scopes are one user's scopes for all actions, as one list of rows. They never change.
type Scopes struct {
	Rows           []Bearing
	HiddenProducts []string // sorted

	size int
}

// A Bearing is a row with the actions that it gives or takes.
type Bearing struct {
	*Row
	Actions ActionSet
	Denies  bool
}

// NewScopes takes apart the rows that outlive the scopes anyway, which [Scopes.Size] need not count.
func NewScopes(shared, own []Bearing, hiddenProducts []string) *Scopes {
	s := &Scopes{Rows: slices.Concat(shared, own), HiddenProducts: hiddenProducts}
	s.size = 64 + 16*(len(s.Rows)+len(hiddenProducts))
	for _, row := range own {
		s.size += row.Size()
	}
	return s
}

// Size is about how many bytes the scopes hold, for caches.
func (s *Scopes) Size() int { return s.size }

// Of deals out the rows of one action, as data.archive.scope does.
func (s *Scopes) Of(action Action) *Scope {
	scope, bit := &Scope{Grants: []*Row{}, Denials: []*Row{}, HiddenProducts: s.HiddenProducts}, action.Bit()
	for _, b := range s.Rows {
		switch {
		case b.Actions&bit == 0:
		case b.Denies:
			scope.Denials = append(scope.Denials, b.Row)
		default:
			scope.Grants = append(scope.Grants, b.Row)
		}
	}
	return scope
}

// Hides reports whether the user must not learn of the product.
func (s *Scopes) Hides(product string) bool {
	_, hidden := slices.BinarySearch(s.HiddenProducts, product)
	return hidden
}

// Over returns the rows that cover the classified document.
func (s *Scopes) Over(d *Document) (over Covering) {
	for _, b := range s.Rows {
		if b.Covers(d) {
			over = append(over, b)
		}
	}
	return over
}

// A Covering is those of a user's rows that cover one card.
type Covering []Bearing

// Can returns the actions that some row gives and none takes.
func (c Covering) Can() ActionSet {
	var given, taken ActionSet
	for _, b := range c {
		if b.Denies {
			taken |= b.Actions
		} else {
			given |= b.Actions
		}
	}
	return given &^ taken
}

// Rules returns, in order, the ids of the grants and of the denials that bear on the action.
func (c Covering) Rules(action Action) (grants, denials []string) {
	for _, b := range c {
		switch {
		case !b.Actions.Has(action):
		case b.Denies:
			denials = append(denials, b.Rule)
		default:
			grants = append(grants, b.Rule)
		}
	}
	slices.Sort(grants)
	slices.Sort(denials)
	return slices.Compact(grants), slices.Compact(denials)
}
