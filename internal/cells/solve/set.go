package solve

import (
	"iter"
	"math/bits"
)

// A Set has some of the values of one cell, by their numbers. All the sets of one cell have the same length.
type Set []uint64

// NewSet returns a set with room for so many values.
func NewSet(size int, values ...int) Set {
	s := make(Set, (size+63)/64)
	for _, v := range values {
		s[v/64] |= 1 << (v % 64)
	}
	return s
}

// Has reports whether the value is in the set.
func (s Set) Has(value int) bool { return s[value/64]&(1<<(value%64)) != 0 }

// Meets reports whether a value is in both sets.
func (s Set) Meets(other Set) bool {
	for i, word := range s {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s Set) isWithin(other Set) bool {
	for i, word := range s {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

func (s Set) and(other Set) Set {
	both := make(Set, len(s))
	for i, word := range s {
		both[i] = word & other[i]
	}
	return both
}

func (s Set) isEmpty() bool { return !s.Meets(s) }

func (s Set) values() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
