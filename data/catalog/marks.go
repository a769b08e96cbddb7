package catalog

import (
	"math"
	"math/bits"
	"slices"
)

// marks has a bit for each card, kind or product. A user sees cards all over the catalog, by hundreds of
// small parts, and those are far quicker to mark here than to unite as compressed bitmaps.
type marks []uint64

func newMarks(n int) marks { return make(marks, n/64+1) }

func allMarks(n int) marks {
	all := slices.Repeat(marks{math.MaxUint64}, n/64+1)
	all[n/64] = 1<<(n%64) - 1
	return all
}

func (s *segment) newMarks() marks { return newMarks(s.len()) }

func (m marks) has(n uint32) bool { return m[n/64]>>(n%64)&1 != 0 }
func (m marks) set(n uint32)      { m[n/64] |= 1 << (n % 64) }
func (m marks) unset(n uint32)    { m[n/64] &^= 1 << (n % 64) }

func (m marks) hasAny(numbers []uint32) bool {
	for _, n := range numbers {
		if m.has(n) {
			return true
		}
	}
	return false
}

func (m marks) setAll(numbers []uint32) marks {
	for _, n := range numbers {
		m.set(n)
	}
	return m
}

// add, keep and drop change m, and return it. The other may be shorter only for add and drop.
func (m marks) add(other marks) marks {
	for i, word := range other {
		m[i] |= word
	}
	return m
}

func (m marks) keep(other marks) marks {
	for i := range m {
		m[i] &= other[i]
	}
	return m
}

func (m marks) drop(other marks) marks {
	for i, word := range other {
		m[i] &^= word
	}
	return m
}

func (m marks) count() (n int) {
	for _, word := range m {
		n += bits.OnesCount64(word)
	}
	return n
}

// from gives, in order, the marked numbers that are not below first.
func (m marks) from(first uint32) func(yield func(uint32) bool) {
	return func(yield func(uint32) bool) {
		below := uint64(1)<<(first%64) - 1
		for i := first / 64; int(i) < len(m); i, below = i+1, 0 {
			for word := m[i] &^ below; word != 0; word &= word - 1 {
				if !yield(i*64 + uint32(bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
