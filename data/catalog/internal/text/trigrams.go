package text

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/classify"
)

// trigramCards gathers the cards of one trigram. A bitmap takes many at once far quicker than one by one.
type trigramCards struct {
	bitmap  *roaring.Bitmap
	waiting []uint32
}

const maxWaiting = 256

func (c *trigramCards) add(n uint32) {
	if c.waiting = append(c.waiting, n); len(c.waiting) == maxWaiting {
		c.flush()
	}
}

func (c *trigramCards) flush() {
	c.bitmap.AddMany(c.waiting)
	c.waiting = c.waiting[:0]
}

// counted spares each search the counting of a bitmap, which reads all its runs.
type counted struct {
	cards *roaring.Bitmap
	count uint64
}

// trigramsOf returns the cards that have each trigram.
func trigramsOf(names Names) map[trigram]counted {
	type place struct {
		trigram trigram
		cards   *trigramCards
	}
	var last []place // neighbours have the same trigram in most places, which spares looking it up
	var key []rune
	all := map[trigram]*trigramCards{}
	for n := range uint32(names.Len()) {
		key = append(keyIn(key, names.Designation(n)), 0, 0)
		for i := range len(key) - 2 {
			if i == len(last) {
				last = append(last, place{})
			}
			if t := trigram(key[i:]); last[i].trigram != t || last[i].cards == nil {
				cards := all[t]
				if cards == nil {
					cards = &trigramCards{bitmap: roaring.New()}
					all[t] = cards
				}
				last[i] = place{t, cards}
			}
			last[i].cards.add(n)
		}
	}
	bitmaps := make(map[trigram]counted, len(all))
	for t, cards := range all {
		cards.flush()
		cards.bitmap.RunOptimize()
		bitmaps[t] = counted{cards.bitmap, cards.bitmap.GetCardinality()}
	}
	return bitmaps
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

// keyIn puts in the room a designation's key, which has no separators.
func keyIn(room []rune, normal string) []rune {
	return slices.DeleteFunc(classify.AppendKey(room[:0], normal), isSeparator)
}
