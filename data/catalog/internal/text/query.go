package text

import (
	"slices"
	"strings"
	"unicode"

	"dopusk/classify"
)

// A Query is what was typed, ready for any number of indexes.
type Query struct {
	full     bool
	words    []word
	patterns []classify.Pattern
	keys     []string // of the patterns
	hasDigit bool
}

// A word of a query matches the words that it starts, and those with its root if it has one.
type word struct{ start, root string }

// Parse reads any text as a query. It finds the cards in whose title each of its words starts a word,
// and those of whose designation it is a part.
func Parse(typed string) Query {
	q := Query{patterns: classify.Patterns(typed)}
	for _, start := range slices.Compact(slices.Sorted(slices.Values(wordsOf(typed)))) {
		q.words = append(q.words, word{start: start})
	}
	for _, pattern := range q.patterns {
		q.keys = append(q.keys, string(keyIn(nil, pattern.Key())))
	}
	q.keys = slices.Compact(q.keys)
	return q
}

// ParseFull gives a query that finds more than that of [Parse]. Its words may be in fields too, and in other forms,
// and a designation may lack its separators.
func ParseFull(typed string) Query {
	q := Parse(typed)
	q.full, q.hasDigit = true, strings.ContainsFunc(typed, unicode.IsDigit)
	for i, w := range q.words {
		q.words[i].root = rootOf(w.start)
	}
	return q
}

func (q Query) matchesDesignation(designation string) bool {
	return q.full && q.matchesJoined(designation) || slices.ContainsFunc(q.patterns, func(p classify.Pattern) bool { return p.Matches(designation) })
}

// matchesJoined leaves out all separators, but starts only where a group does: 001 is no part of 468300.123.
func (q Query) matchesJoined(designation string) bool {
	startsGroup := true
	for i, r := range designation {
		separates := isSeparator(r)
		if startsGroup && !separates && q.startsJoined(designation[i:]) {
			return true
		}
		startsGroup = separates
	}
	return false
}

func (q Query) startsJoined(text string) bool {
	var room [1]rune
	rest := q.keys[0]
	for _, r := range text {
		if isSeparator(r) {
			continue
		}
		key := string(classify.AppendKey(room[:0], string(r))[0])
		if !strings.HasPrefix(rest, key) || !q.hasDigit && unicode.IsDigit(r) { // a key has 0 for О, and 3 for З
			return false
		}
		if rest = rest[len(key):]; rest == "" {
			return true
		}
	}
	return false
}

// FoundIn tells which of a card's fields have a word of the query that its title lacks.
// It gives none unless the card has every word.
func (q Query) FoundIn(title string, fields []string) (places []int) {
	inTitle, inFields := wordsOf(title), make([][]string, len(fields))
	for i, field := range fields {
		inFields[i] = wordsOf(field)
	}
	for _, w := range q.words {
		if slices.ContainsFunc(inTitle, w.matches) {
			continue
		}
		had := len(places)
		for i, words := range inFields {
			if slices.ContainsFunc(words, w.matches) {
				places = append(places, i)
			}
		}
		if len(places) == had {
			return nil
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

func (w word) matches(other string) bool {
	// A root keeps the first letter, which spares stemming most words.
	return strings.HasPrefix(other, w.start) || w.root != "" && strings.HasPrefix(other, w.root[:len("а")]) && rootOf(other) == w.root
}
