package bitset

import (
	"iter"
	"slices"
)

const chunkWords, chunkBits = 256, 256 * 64

// A Frozen set never changes. One with a few more numbers shares most of its memory. The zero value is empty.
type Frozen struct {
	chunks []*[chunkWords]uint64 // nil if empty
	count  int
}

func (f Frozen) Len() int { return f.count }

func (f Frozen) chunk(i int) Set {
	if i >= len(f.chunks) || f.chunks[i] == nil {
		return nil
	}
	return f.chunks[i][:]
}

func (f Frozen) Has(n uint32) bool {
	chunk := f.chunk(int(n / chunkBits))
	return chunk != nil && chunk.Has(n%chunkBits)
}

// With returns the set with the numbers added.
func (f Frozen) With(numbers iter.Seq[uint32]) Frozen {
	next := Frozen{slices.Clone(f.chunks), f.count}
	for n := range numbers {
		if !next.Has(n) {
			next.own(int(n/chunkBits), f).Add(n % chunkBits)
			next.count++
		}
	}
	return next
}

// Or returns the union.
func (f Frozen) Or(other Frozen) Frozen {
	next := Frozen{slices.Clone(f.chunks), f.count}
	for i := range other.chunks {
		if more := other.chunk(i); more != nil {
			next.count += next.own(i, f).Or(more).Len() - f.chunk(i).Len()
		}
	}
	return next
}

// own returns a chunk of a set that is being made from another, which may be written to.
func (f *Frozen) own(i int, from Frozen) Set {
	for len(f.chunks) <= i {
		f.chunks = append(f.chunks, nil)
	}
	if f.chunks[i] == nil || i < len(from.chunks) && f.chunks[i] == from.chunks[i] {
		f.chunks[i] = new([chunkWords]uint64)
		copy(f.chunks[i][:], from.chunk(i))
	}
	return f.chunks[i][:]
}

// Without gives, in order, the numbers that the other set lacks.
func (f Frozen) Without(other Frozen) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, chunk := range f.chunks {
			if chunk == nil || i < len(other.chunks) && chunk == other.chunks[i] {
				continue
			}
			for n := range slices.Clone(f.chunk(i)).AndNot(other.chunk(i)).From(0) {
				if !yield(uint32(i)*chunkBits + n) {
					return
				}
			}
		}
	}
}

// RemoveFrom takes the numbers out of a set whose first bit stands for first, a multiple of 64.
func (f Frozen) RemoveFrom(s Set, first uint32) Set {
	for done := 0; done < len(s) && f.count > 0; {
		word := int(first/64) + done
		size := min(chunkWords-word%chunkWords, len(s)-done)
		if chunk := f.chunk(word / chunkWords); chunk != nil {
			s[done:].AndNot(chunk[word%chunkWords:][:size])
		}
		done += size
	}
	return s
}
