// Package text finds cards by the words of their titles, and by parts of their designations.
package text

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"sync"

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

// Narrow leaves the cards in whose title each word of the query starts a word, and those of whose designation the
// query is a part. It works in place, because new memory would cost more than the search.
func (x *Index) Narrow(cards bitset.Set, q Query) {
	var designated []uint32
	for _, pattern := range q.patterns {
		x.mayHold(pattern.Key()).Iterate(func(n uint32) bool {
			if cards.Has(n) && pattern.Matches(x.names.Designation(n)) {
				designated = append(designated, n)
			}
			return true
		})
	}
	x.keepTitled(cards, q.words)
	cards.AddAll(designated)
}

var scratch = sync.Pool{New: func() any { return new(bitset.Set) }}

// keepTitled unmarks the cards whose title lacks a start. No title matches a query without words.
func (x *Index) keepTitled(cards bitset.Set, starts []string) {
	if len(starts) == 0 {
		clear(cards)
	}
	room := scratch.Get().(*bitset.Set)
	defer scratch.Put(room)
	*room = slices.Grow(*room, len(cards))
	having := (*room)[:len(cards)]
	for _, start := range starts {
		clear(having)
		from, _ := slices.BinarySearch(x.words, start)
		to := from + sort.Search(len(x.words)-from, func(i int) bool { return !strings.HasPrefix(x.words[from+i], start) })
		having.AddAll(x.cards[x.wordEnds[from]:x.wordEnds[to]])
		for word, titled := range x.common {
			if strings.HasPrefix(word, start) {
				having.Or(titled)
			}
		}
		cards.And(having)
	}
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
