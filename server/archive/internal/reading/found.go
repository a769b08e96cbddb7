package reading

import (
	"maps"
	"slices"

	"dopusk/data/catalog"
)

// FoundIn tells where the card has the words of a [Query]'s FullText that its title lacks: in which fields,
// in order of name, and whether in ReplacedBy.
func (c Card) FoundIn(fullText string) (fields []string, inReplacedBy bool) {
	names := slices.Sorted(maps.Keys(c.Fields))
	values := make([]string, 0, len(names)+1)
	for _, name := range names {
		values = append(values, c.Fields[name])
	}
	for _, i := range catalog.FoundIn(fullText, c.Title, append(values, c.ReplacedBy)) {
		if i == len(names) {
			return fields, true
		}
		fields = append(fields, names[i])
	}
	return fields, false
}
