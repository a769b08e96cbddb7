package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFrozenSetsAgreeWithPlainOnes(t *testing.T) {
	const size = 4 * chunkBits
	dice := rand.New(rand.NewPCG(1, 1))
	frozen, plain := []Frozen{{}}, []Set{New(size)}
	for range 200 {
		a, b, near := dice.IntN(len(frozen)), dice.IntN(len(frozen)), dice.IntN(size-100)
		numbers := []uint32{uint32(near), uint32(near + dice.IntN(100)), uint32(dice.IntN(size))}
		frozen = append(frozen, frozen[a].With(slices.Values(numbers)), frozen[a].Or(frozen[b]))
		plain = append(plain, slices.Clone(plain[a]).AddAll(numbers), slices.Clone(plain[a]).Or(plain[b]))
	}
	for i, f := range frozen { // only now, so that a set which a later one has changed is found out
		other, first := dice.IntN(len(frozen)), dice.IntN(size/64)
		words := dice.IntN(size/64 - first)
		if f.Len() != plain[i].Len() || !slices.Equal(slices.Collect(f.Without(frozen[other])), slices.Collect(slices.Clone(plain[i]).AndNot(plain[other]).From(0))) ||
			!slices.Equal(f.RemoveFrom(Full(size)[:words], uint32(64*first)), Full(size)[:words].AndNot(plain[i][first:][:words])) {
			t.Fatalf("the set %d differs", i)
		}
	}
}
