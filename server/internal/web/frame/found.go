package frame

import "dopusk/server/archive"

// A Match is a field by which a search found a card.
type Match struct{ Name, Value string }

// Matches gives none for a card that its designation or its title explains.
func (f Frame) Matches(search string, card archive.Card) (all []Match) {
	if search == "" {
		return nil
	}
	fields, inReplacedBy := card.FoundIn(search)
	for _, name := range fields {
		all = append(all, Match{name, card.Fields[name]})
	}
	if inReplacedBy {
		all = append(all, Match{f.T("search.ReplacedBy"), card.ReplacedBy})
	}
	return all
}
