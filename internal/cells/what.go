package cells

import (
	"iter"
	"slices"
)

// What picks cards. Each cell that is given must match, by any of its values.
type What struct{ Document, Product, Type, Section, Class, Label, Status []string }

// A Card has any number of products, and one value for each other cell.
type Card struct {
	Designation                 string
	Products                    []string
	Type, Section, Class, Label string
	Status                      Status
}

// kinds lists the cells of a [What], the narrowest first.
var kinds = [...]struct {
	name  string
	cell  func(*What) []string
	value func(*Card) string
}{
	{"document", func(w *What) []string { return w.Document }, func(c *Card) string { return c.Designation }},
	{"product", func(w *What) []string { return w.Product }, func(*Card) string { return "" }},
	{"type", func(w *What) []string { return w.Type }, func(c *Card) string { return c.Type }},
	{"section", func(w *What) []string { return w.Section }, func(c *Card) string { return c.Section }},
	{"class", func(w *What) []string { return w.Class }, func(c *Card) string { return c.Class }},
	{"label", func(w *What) []string { return w.Label }, func(c *Card) string { return c.Label }},
	{"status", func(w *What) []string { return w.Status }, func(c *Card) string { return string(c.Status.OrActive()) }},
}

// These are places in kinds.
const documentCell, productCell = 0, 1

// Holds reports whether the card matches every cell. It does not loop over kinds, because decisions wait for it.
func (w *What) Holds(c *Card) bool {
	return matches(w.Product, c.Products...) && matches(w.Document, c.Designation) &&
		matches(w.Type, c.Type) && matches(w.Section, c.Section) &&
		matches(w.Class, c.Class) && matches(w.Label, c.Label) && matches(w.Status, string(c.Status.OrActive()))
}

// Cells yields the name and the ids of each cell that is given, the narrowest first.
func (w *What) Cells() iter.Seq2[string, []string] {
	return func(yield func(string, []string) bool) {
		for _, kind := range &kinds {
			if ids := kind.cell(w); ids != nil && !yield(kind.name, ids) {
				return
			}
		}
	}
}

// Value returns what the card has for the named cell. It is empty for "product", of which a card has several.
func (c *Card) Value(cell string) string {
	for _, kind := range &kinds {
		if kind.name == cell {
			return kind.value(c)
		}
	}
	return ""
}

// WithUnknown returns the cells as a denial means them: a type or a class also takes the cards whose code
// could not be read.
func (w What) WithUnknown() What {
	for _, cell := range [...]*[]string{&w.Type, &w.Class} {
		if *cell != nil {
			*cell = append(slices.Clip(*cell), "unknown")
		}
	}
	return w
}

// A Box is a [What] with each cell sorted, for the operations of [Cards].
type Box [len(kinds)][]string

// Box is equal for two that differ only in the order of their ids, or in repeats.
func (w *What) Box() *Box {
	var box Box
	for i, kind := range &kinds {
		box[i] = sortedSet(kind.cell(w))
	}
	return &box
}
