// Package text finds cards by the words of their titles, and by parts of their designations.
package text

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/classify"
	"dopusk/data/catalog/internal/bitset"
)

// An Index finds a segment's cards by the words of their titles, and by parts of their designations.
// No rule bears on it.
type Index struct {
	names Names

	// The words are in order, so the cards of all that start alike lie together. A bitmap for each
	// would be wasteful: most words are rare. The few for which one is smaller have no list.
	words    []string
	wordEnds []uint32
	cards    []uint32
	common   map[string]bitset.Set

	trigrams map[trigram]*roaring.Bitmap
}

// Names are the designations of numbered cards.
type Names interface {
	Len() int
	Designation(n uint32) string
}

// Build takes a function that gives the cards' titles in order.
func Build(names Names, titles func(add func(title []byte)) error) (*Index, error) {
	trigrams := make(chan map[trigram]*roaring.Bitmap, 1)
	go func() { trigrams <- trigramsOf(names) }()
	words := newWordsBuilder()
	err := titles(words.add)
	x := words.finish()
	x.names, x.trigrams = names, <-trigrams
	return x, err
}

// A Query is what was typed, ready for any number of indexes.
type Query struct {
	words    []string
	patterns []classify.Pattern
}

// Parse reads any text as a query.
func Parse(typed string) Query { return Query{wordsOf(typed), classify.Patterns(typed)} }

// Find returns those cards that keep leaves in whose title each word of the query starts a word, or of whose designation
// the query is a part. Keep gets a few more than those, and removes from the set in place.
func (x *Index) Find(q Query, keep func(bitset.Set)) bitset.Set {
	cards := x.titled(q.words)
	var unsure []uint32
	for _, pattern := range q.patterns {
		x.mayHold(pattern.Key()).Iterate(func(n uint32) bool {
			if !cards.Has(n) {
				cards.Add(n)
				unsure = append(unsure, n)
			}
			return true
		})
	}
	keep(cards) // first, because matching a designation costs more
	for _, n := range unsure {
		if cards.Has(n) && !slices.ContainsFunc(q.patterns, func(p classify.Pattern) bool { return p.Matches(x.names.Designation(n)) }) {
			cards.Remove(n)
		}
	}
	return cards
}

// titled returns the cards whose title has every start. No title matches a query without words.
func (x *Index) titled(starts []string) bitset.Set {
	cards := bitset.New(x.names.Len())
	for i, start := range starts {
		if i == 0 {
			x.addTitled(cards, start)
		} else {
			bitset.Borrow(x.names.Len(), func(having bitset.Set) { cards.And(x.addTitled(having, start)) })
		}
	}
	return cards
}

func (x *Index) addTitled(cards bitset.Set, start string) bitset.Set {
	from, _ := slices.BinarySearch(x.words, start)
	to := from + sort.Search(len(x.words)-from, func(i int) bool { return !strings.HasPrefix(x.words[from+i], start) })
	for _, word := range x.words[from:to] {
		cards.Or(x.common[word])
	}
	return cards.AddAll(x.cards[x.wordEnds[from]:x.wordEnds[to]])
}

// mayHold returns the cards whose designation has every trigram of the key, or one that starts with a shorter key.
func (x *Index) mayHold(key string) *roaring.Bitmap {
	var all []*roaring.Bitmap
	if short := []rune(key); len(short) < len(trigram{}) {
		for t, cards := range x.trigrams {
			if slices.Equal(t[:len(short)], short) {
				all = append(all, cards)
			}
		}
		return roaring.FastOr(all...)
	}
	eachTrigram(key, func(t trigram) { all = append(all, x.trigrams[t]) })
	if len(all) == 0 || slices.Contains(all, nil) {
		return roaring.New()
	}
	slices.SortFunc(all, func(a, b *roaring.Bitmap) int { return cmp.Compare(a.GetCardinality(), b.GetCardinality()) })
	return roaring.FastAnd(all...)
}
