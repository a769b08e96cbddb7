package catalog

import (
	"slices"
	"sort"
	"strings"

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
			roaring.AndNot(text.mayHold(within, pattern.Key()), found).Iterate(func(n uint32) bool {
				if pattern.Matches(segment.designation(n)) {
					found.Add(n)
				}
				return true
			})
		}
		s.cards[i] = found
	}
	return s, nil
}

func (x *textIndex) titled(within *roaring.Bitmap, starts []string) *roaring.Bitmap {
	if len(starts) == 0 {
		return roaring.New()
	}
	for _, start := range starts {
		from, _ := slices.BinarySearch(x.words, start)
		to := from + sort.Search(len(x.words)-from, func(i int) bool { return !strings.HasPrefix(x.words[from+i], start) })
		cards := make(marks, x.size/64+1)
		for _, n := range x.cards[x.wordEnds[from]:x.wordEnds[to]] {
			cards.set(n)
		}
		within = roaring.And(within, cards.bitmap())
	}
	return within
}

// mayHold returns the cards whose designation has every trigram of the key, or one that starts with a shorter key.
func (x *textIndex) mayHold(within *roaring.Bitmap, key string) *roaring.Bitmap {
	if short := []rune(key); len(short) < len(trigram{}) {
		var all []*roaring.Bitmap
		for t, cards := range x.trigrams {
			if slices.Equal(t[:len(short)], short) {
				all = append(all, cards)
			}
		}
		return roaring.And(within, roaring.FastOr(all...))
	}
	eachTrigram(key, func(t trigram) {
		if cards := x.trigrams[t]; cards != nil {
			within = roaring.And(within, cards)
		} else {
			within = roaring.New()
		}
	})
	return within
}
