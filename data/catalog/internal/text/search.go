package text

import (
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/catalog/internal/bitset"
)

// Find returns the cards that match and that keep leaves in. Keep gets a few more than match, and removes from the set in place.
func (x *Index) Find(q Query, keep func(bitset.Set)) bitset.Set {
	cards := x.worded(q)
	var unsure []uint32
	for _, key := range q.keys {
		x.mayHold(key).Iterate(func(n uint32) bool {
			if !cards.Has(n) {
				cards.Add(n)
				unsure = append(unsure, n)
			}
			return true
		})
	}
	keep(cards) // first, because matching a designation costs more
	for _, n := range unsure {
		if cards.Has(n) && !q.matchesDesignation(x.names.Designation(n)) {
			cards.Remove(n)
		}
	}
	return cards
}

// worded returns the cards that have every word. None matches a query without words.
func (x *Index) worded(q Query) bitset.Set {
	cards, forms := bitset.New(x.names.Len()), make([][]string, len(q.words))
	for i, w := range q.words {
		forms[i] = x.forms.of(w)
	}
	const blockWords = blockCards / 64
	var room [blockWords]uint64
	for number := range x.blocks {
		b, found := &x.blocks[number], cards[number*blockWords:min((number+1)*blockWords, len(cards))]
		for i, w := range q.words {
			having := found
			if i > 0 {
				having = room[:len(found)]
				clear(having)
			}
			if b.titles.add(having, w.start, forms[i]); q.full {
				b.fields.add(having, w.start, forms[i])
			}
			if i > 0 {
				found.And(having)
			}
			if !slices.ContainsFunc(found, func(word uint64) bool { return word != 0 }) {
				break
			}
		}
	}
	return cards
}

// mayHold returns the cards whose designation has every trigram of the key, or one that starts with a shorter key.
func (x *Index) mayHold(key string) *roaring.Bitmap {
	var all []*roaring.Bitmap
	if key == "" { // only separators were typed, and a designation may have nothing else
		return roaring.Flip(roaring.New(), 0, uint64(x.names.Len()))
	}
	if short := []rune(key); len(short) < len(trigram{}) {
		for t, having := range x.trigrams {
			if slices.Equal(t[:len(short)], short) {
				all = append(all, having.cards)
			}
		}
		return roaring.FastOr(all...)
	}
	var each []counted
	eachTrigram(key, func(t trigram) { each = append(each, x.trigrams[t]) })
	slices.SortFunc(each, func(a, b counted) int { return cmp.Compare(a.count, b.count) })
	if each[0].count == 0 {
		return roaring.New()
	}
	for _, having := range each {
		all = append(all, having.cards)
	}
	return roaring.FastAnd(all...)
}
