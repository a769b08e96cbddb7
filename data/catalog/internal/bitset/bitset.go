// Package bitset has sets of small numbers, at a bit for each.
package bitset

import (
	"iter"
	"math"
	"math/bits"
	"slices"
	"sync"
)

// A Set has a bit for each card, kind or product. A user sees cards all over the catalog, by hundreds of
// small parts, and those are far quicker to mark here than to unite as compressed bitmaps.
type Set []uint64

// New returns an empty set with room for the numbers below n.
func New(n int) Set { return make(Set, n/64+1) }

// Full returns the set of the numbers below n.
func Full(n int) Set {
	all := slices.Repeat(Set{math.MaxUint64}, n/64+1)
	all[n/64] = 1<<(n%64) - 1
	return all
}

func (s Set) Has(n uint32) bool { return s[n/64]>>(n%64)&1 != 0 }
func (s Set) Add(n uint32)      { s[n/64] |= 1 << (n % 64) }
func (s Set) Remove(n uint32)   { s[n/64] &^= 1 << (n % 64) }

func (s Set) HasAny(numbers []uint32) bool {
	for _, n := range numbers {
		if s.Has(n) {
			return true
		}
	}
	return false
}

// AddAll, Or, And and AndNot change s, and return it.
func (s Set) AddAll(numbers []uint32) Set {
	for _, n := range numbers {
		s.Add(n)
	}
	return s
}

// Or takes a set that may be shorter.
func (s Set) Or(other Set) Set {
	for i, word := range other {
		s[i] |= word
	}
	return s
}

func (s Set) And(other Set) Set {
	for i := range s {
		s[i] &= other[i]
	}
	return s
}

// AndNot takes a set that may be shorter.
func (s Set) AndNot(other Set) Set {
	for i, word := range other {
		s[i] &^= word
	}
	return s
}

func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Shared is how many numbers are in the other set too, which may be longer.
func (s Set) Shared(other Set) (n int) {
	other = other[:len(s)]
	for i, word := range s {
		n += bits.OnesCount64(word & other[i])
	}
	return n
}

// Both gives, in order, the numbers that are in the other set too.
func (s Set) Both(other Set) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range s {
			for word := s[i] & other[i]; word != 0; word &= word - 1 {
				if !yield(uint32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Within reports whether the other set has every number.
func (s Set) Within(other Set) bool {
	other = other[:len(s)]
	for i, word := range s {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// Part takes the numbers that both sets have out of both.
func (s Set) Part(other Set) {
	other = other[:len(s)]
	for i, word := range s {
		s[i], other[i] = word&^other[i], other[i]&^word
	}
}

// From gives, in order, the numbers that are not below first.
func (s Set) From(first uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		below := uint64(1)<<(first%64) - 1
		for i := first / 64; int(i) < len(s); i, below = i+1, 0 {
			for word := s[i] &^ below; word != 0; word &= word - 1 {
				if !yield(i*64 + uint32(bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Words is how many of the set's words are not empty, which tells how scattered it is.
func (s Set) Words() (n int) {
	for _, word := range s {
		n += int((word | -word) >> 63)
	}
	return n
}

var spare = sync.Pool{New: func() any { return new(Set) }}

// Borrow lends an empty set with room for the numbers below n. New memory would cost more than most uses of it.
func Borrow(n int, use func(Set)) {
	room := spare.Get().(*Set)
	defer spare.Put(room)
	*room = slices.Grow((*room)[:0], n/64+1)[:n/64+1]
	clear(*room)
	use(*room)
}
