package catalog

import (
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

// trigramsOf returns the cards that have each trigram.
func trigramsOf(names *names) map[trigram]*roaring.Bitmap {
	type place struct {
		trigram trigram
		cards   *trigramCards
	}
	var last []place // neighbours have the same trigram in most places, which spares looking it up
	var key []rune
	all := map[trigram]*trigramCards{}
	for n := range uint32(names.len()) {
		key = append(classify.AppendKey(key[:0], names.designation(n)), 0, 0)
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
	bitmaps := make(map[trigram]*roaring.Bitmap, len(all))
	for t, cards := range all {
		cards.flush()
		cards.bitmap.RunOptimize()
		bitmaps[t] = cards.bitmap
	}
	return bitmaps
}
