package text

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"unicode"

	"dopusk/data/catalog/internal/bitset"

	"golang.org/x/text/unicode/norm"
)

// wordsOf splits a title or a query.
func wordsOf(text string) []string {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= 0x300 && (r < 'А' || r > 'ё') }) { // most titles need no composing
		text = norm.NFC.String(text)
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r >= 'а' && r <= 'я':
			return r
		case r >= 'А' && r <= 'Я':
			return r - 'А' + 'а'
		}
		switch r = unicode.ToLower(r); r {
		case 'ё':
			return 'е'
		case '\u00ad', '\u0301': // a soft hyphen and a stress mark stand inside a word
			return -1
		}
		return r
	}, text)
	return strings.FieldsFunc(text, func(r rune) bool { return (r < 'а' || r > 'я') && !unicode.IsLetter(r) && !unicode.IsNumber(r) })
}

// A wordsBuilder takes the titles of a segment's cards, in order.
type wordsBuilder struct {
	size    uint32
	cardsOf map[string]*[]uint32   // by word
	listsOf map[string][]*[]uint32 // by what stands between two spaces, so that it is split only once
}

func newWordsBuilder() *wordsBuilder {
	return &wordsBuilder{cardsOf: map[string]*[]uint32{}, listsOf: map[string][]*[]uint32{}}
}

// maxPieces bounds listsOf where titles are full of numbers that never come again.
const maxPieces = 1 << 17

func (b *wordsBuilder) add(title []byte) {
	for piece := range bytes.SplitSeq(title, []byte(" ")) {
		lists, known := b.listsOf[string(piece)]
		if !known {
			lists = b.split(string(piece))
		}
		for _, cards := range lists {
			if len(*cards) == cap(*cards) { // append would grow a long list by only a quarter
				*cards = slices.Grow(*cards, len(*cards))
			}
			*cards = append(*cards, b.size)
		}
	}
	b.size++
}

func (b *wordsBuilder) split(piece string) (lists []*[]uint32) {
	for _, word := range wordsOf(piece) {
		if b.cardsOf[word] == nil {
			b.cardsOf[word] = new([]uint32)
		}
		lists = append(lists, b.cardsOf[word])
	}
	if len(b.listsOf) == maxPieces {
		clear(b.listsOf)
	}
	b.listsOf[piece] = lists
	return lists
}

func (b *wordsBuilder) finish() *Index {
	x := &Index{words: slices.Sorted(maps.Keys(b.cardsOf)), wordEnds: []uint32{0}, common: map[string]bitset.Set{}}
	for _, word := range x.words {
		if cards := *b.cardsOf[word]; len(cards) > int(b.size)/32+64 {
			x.common[word] = bitset.New(int(b.size)).AddAll(cards)
		} else {
			x.cards = append(x.cards, cards...)
		}
		x.wordEnds = append(x.wordEnds, uint32(len(x.cards)))
	}
	x.cards = slices.Clone(x.cards) // without its spare room
	return x
}
