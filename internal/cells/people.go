package cells

import "github.com/RoaringBitmap/roaring/v2"

// People is a set of logins from a [Staff]. It never changes.
// Two sets can be combined only if their staffs were made from the same list of logins.
type People struct{ numbers *roaring.Bitmap }

// IsEmpty reports whether the set has nobody.
func (p People) IsEmpty() bool { return p.numbers.IsEmpty() }

// Covers reports whether all the others are in the set.
func (p People) Covers(others People) bool {
	// Trying one person first settles most pairs.
	return others.IsEmpty() || p.numbers.Contains(others.numbers.Minimum()) &&
		p.numbers.AndCardinality(others.numbers) == others.numbers.GetCardinality()
}

// Overlaps reports whether someone is in both sets.
func (p People) Overlaps(others People) bool { return p.numbers.Intersects(others.numbers) }

// Minus returns those who are not among the others.
func (p People) Minus(others People) People { return People{roaring.AndNot(p.numbers, others.numbers)} }

// Plus returns those who are in either set.
func (p People) Plus(others People) People { return People{roaring.Or(p.numbers, others.numbers)} }
