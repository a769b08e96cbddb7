package catalog

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/RoaringBitmap/roaring/v2"
	bolt "go.etcd.io/bbolt"
	"golang.org/x/text/unicode/norm"

	"dopusk/classify"
)

// A textIndex finds a segment's cards by the words of their titles, and by parts of their designations.
// No rule bears on it.
type textIndex struct {
	size int

	// The words are in order, so the cards of all that start alike lie together. A bitmap for each
	// would be wasteful: most words are rare.
	words    []string
	wordEnds []uint32
	cards    []uint32

	trigrams map[trigram]*roaring.Bitmap
}

// A trigram is three characters of a designation's key. Those at its end are padded with zeros.
type trigram [3]rune

func eachTrigram(key string, visit func(trigram)) {
	var t trigram
	for _, r := range key {
		if t = (trigram{t[1], t[2], r}); t[0] != 0 {
			visit(t)
		}
	}
}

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

type textBuilder struct {
	index   *textIndex
	cardsOf map[string]*[]uint32
}

func newTextBuilder() textBuilder {
	return textBuilder{&textIndex{trigrams: map[trigram]*roaring.Bitmap{}}, map[string]*[]uint32{}}
}

func (b textBuilder) add(card *Card) {
	n := uint32(b.index.size)
	b.index.size++
	for _, word := range wordsOf(card.Title) {
		cards := b.cardsOf[word]
		if cards == nil {
			cards = new([]uint32)
			b.cardsOf[strings.Clone(word)] = cards
		}
		*cards = append(*cards, n)
	}
	eachTrigram(classify.Key(card.Designation)+"\x00\x00", func(t trigram) {
		cards := b.index.trigrams[t]
		if cards == nil {
			cards = roaring.New()
			b.index.trigrams[t] = cards
		}
		cards.Add(n)
	})
}

func (b textBuilder) finish() *textIndex {
	x := b.index
	x.words, x.wordEnds = slices.Sorted(maps.Keys(b.cardsOf)), []uint32{0}
	for _, word := range x.words {
		x.cards = append(x.cards, *b.cardsOf[word]...)
		x.wordEnds = append(x.wordEnds, uint32(len(x.cards)))
	}
	for _, cards := range x.trigrams {
		cards.RunOptimize()
	}
	return x
}

// lazyText indexes the generation when it is first asked to, because most commands never search.
func (c contents) lazyText() func() (*textIndex, error) {
	return sync.OnceValues(func() (*textIndex, error) {
		builder := newTextBuilder()
		err := c.view(func(stored *bolt.Cursor) error {
			return c.eachStored(stored, func(_ []byte, card *Card) { builder.add(card) })
		})
		return builder.finish(), err
	})
}

// PrepareSearch builds the index that the first search would otherwise wait for.
func (s *Snapshot) PrepareSearch() error {
	_, err := s.baseText()
	return err
}
