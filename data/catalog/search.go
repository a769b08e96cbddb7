package catalog

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/classify"
)

// Search returns the cards in whose title each word of the query starts a word,
// and those of whose designation the query is a part.
func (s Set) Search(query string) (Set, error) {
	s.cards = [2]marks{slices.Clone(s.cards[0]), slices.Clone(s.cards[1])}
	return s, s.narrow(query)
}

// narrow searches in place, in a set that nobody else has yet. New memory would cost more than the search.
func (s Set) narrow(query string) error {
	base, err := s.snapshot.baseText()
	if err != nil {
		return err
	}
	words, patterns := wordsOf(query), classify.Patterns(query)
	for i, text := range [2]*textIndex{base, s.snapshot.tail.text()} {
		cards, segment := s.cards[i], s.snapshot.segments()[i]
		var designated []uint32
		for _, pattern := range patterns {
			text.mayHold(pattern.Key()).Iterate(func(n uint32) bool {
				if cards.has(n) && pattern.Matches(segment.designation(n)) {
					designated = append(designated, n)
				}
				return true
			})
		}
		text.keepTitled(cards, words)
		cards.setAll(designated)
	}
	return nil
}

var scratch = sync.Pool{New: func() any { return new(marks) }}

// keepTitled unmarks the cards whose title lacks a start. No title matches a query without words.
func (x *textIndex) keepTitled(cards marks, starts []string) {
	if len(starts) == 0 {
		clear(cards)
	}
	room := scratch.Get().(*marks)
	defer scratch.Put(room)
	*room = slices.Grow(*room, len(cards))
	having := (*room)[:len(cards)]
	for _, start := range starts {
		clear(having)
		from, _ := slices.BinarySearch(x.words, start)
		to := from + sort.Search(len(x.words)-from, func(i int) bool { return !strings.HasPrefix(x.words[from+i], start) })
		having.setAll(x.cards[x.wordEnds[from]:x.wordEnds[to]])
		for word, titled := range x.common {
			if strings.HasPrefix(word, start) {
				having.add(titled)
			}
		}
		cards.keep(having)
	}
}

// mayHold returns the cards whose designation has every trigram of the key, or one that starts with a shorter key.
func (x *textIndex) mayHold(key string) *roaring.Bitmap {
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
