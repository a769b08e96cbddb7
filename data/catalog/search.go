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
	base, err := s.snapshot.baseText()
	if err != nil {
		return s, err
	}
	words, patterns := wordsOf(query), classify.Patterns(query)
	for i, text := range [2]*textIndex{base, s.snapshot.tail.text()} {
		within, segment := s.cards[i], s.snapshot.segments()[i]
		found := text.titled(within, words)
		for _, pattern := range patterns {
			text.mayHold(pattern.Key()).Iterate(func(n uint32) bool {
				if within.has(n) && !found.has(n) && pattern.Matches(segment.designation(n)) {
					found.set(n)
				}
				return true
			})
		}
		s.cards[i] = found
	}
	return s, nil
}

// scratch spares each word of each search a bit of new memory for every card.
var scratch = sync.Pool{New: func() any { return new(marks) }}

// titled returns marks of its own. No title matches a query without words.
func (x *textIndex) titled(within marks, starts []string) marks {
	if len(starts) == 0 {
		return newMarks(x.size)
	}
	room := scratch.Get().(*marks)
	defer scratch.Put(room)
	*room = slices.Grow(*room, len(within))
	found, having := slices.Clone(within), (*room)[:len(within)]
	for _, start := range starts {
		clear(having)
		from, _ := slices.BinarySearch(x.words, start)
		to := from + sort.Search(len(x.words)-from, func(i int) bool { return !strings.HasPrefix(x.words[from+i], start) })
		having.setAll(x.cards[x.wordEnds[from]:x.wordEnds[to]])
		for word, cards := range x.common {
			if strings.HasPrefix(word, start) {
				having.add(cards)
			}
		}
		found.keep(having)
	}
	return found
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
