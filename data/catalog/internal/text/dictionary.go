package text

import (
	"bytes"
	"maps"
	"slices"
	"sort"

	"dopusk/data/catalog/internal/bitset"
)

// blockCards is how many cards share a dictionary. So a card's number in it takes two bytes,
// and building an index needs room for the loose words of only one block.
const blockCards = 1 << 16

// A dictionary has the words of one block of cards. They are in order, so the cards of all that start alike lie
// together. A bitmap for each would be wasteful: most words are rare. The common ones have one, and no list.
type dictionary struct {
	words  sorted
	ends   []uint32 // of each word's list in cards, after a first 0
	cards  []uint16
	common []commonWord // in order
}

type commonWord struct {
	place int
	cards bitset.Set
}

// commonCards is how many cards make a word common. Its bitmap is then at most twice as large as its list.
const commonCards = blockCards / 32

// add adds the cards that have a word with the start, or one of the whole words.
func (d *dictionary) add(cards bitset.Set, start string, whole []string) {
	from, to := d.words.starting(start)
	d.addPlaces(cards, from, to)
	for _, word := range whole {
		if i, found := d.words.find(word); found {
			d.addPlaces(cards, i, i+1)
		}
	}
}

func (d *dictionary) addPlaces(cards bitset.Set, from, to int) {
	for _, n := range d.cards[d.ends[from]:d.ends[to]] {
		cards.Add(uint32(n))
	}
	first := sort.Search(len(d.common), func(i int) bool { return d.common[i].place >= from })
	for _, word := range d.common[first:] {
		if word.place >= to {
			break
		}
		cards.Or(word.cards)
	}
}

// A dictionaryBuilder takes the texts of a block's cards, in order.
type dictionaryBuilder struct {
	cardsOf map[string]*[]uint16   // by word
	listsOf map[string][]*[]uint16 // by what stands between two spaces, so that it is split only once
}

func newDictionaryBuilder() *dictionaryBuilder {
	return &dictionaryBuilder{map[string]*[]uint16{}, map[string][]*[]uint16{}}
}

// maxPieces bounds listsOf where texts are full of numbers that never come again.
const maxPieces = 1 << 15

func (b *dictionaryBuilder) add(card uint16, text []byte) {
	for piece := range bytes.SplitSeq(text, []byte(" ")) {
		lists, known := b.listsOf[string(piece)]
		if !known {
			lists = b.split(string(piece))
		}
		for _, cards := range lists {
			if n := len(*cards); n == 0 || (*cards)[n-1] != card {
				*cards = append(*cards, card)
			}
		}
	}
}

func (b *dictionaryBuilder) split(piece string) (lists []*[]uint16) {
	for _, word := range wordsOf(piece) {
		cards := b.cardsOf[word]
		if cards == nil {
			cards = new([]uint16)
			b.cardsOf[word] = cards
		}
		lists = append(lists, cards)
	}
	if len(b.listsOf) == maxPieces {
		clear(b.listsOf)
	}
	b.listsOf[piece] = lists
	return lists
}

// finish takes the number of the block's cards, and leaves the builder ready for the next block.
func (b *dictionaryBuilder) finish(size int) dictionary {
	words := slices.AppendSeq(make([]string, 0, len(b.cardsOf)), maps.Keys(b.cardsOf))
	d := dictionary{words: sortedOf(words), ends: make([]uint32, len(words)+1)}
	for i, word := range words {
		if cards := *b.cardsOf[word]; len(cards) < commonCards {
			d.cards = append(d.cards, cards...)
		} else {
			set := bitset.New(size - 1)
			for _, n := range cards {
				set.Add(uint32(n))
			}
			d.common = append(d.common, commonWord{i, set})
		}
		d.ends[i+1] = uint32(len(d.cards))
	}
	d.cards = slices.Clone(d.cards) // without its spare room
	clear(b.cardsOf)
	clear(b.listsOf)
	return d
}
