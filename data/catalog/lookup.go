package catalog

import (
	"hash/maphash"
	"math/bits"
)

// A slot is a place in a segment's hash table. It says where the designation is, so that a look-up
// reads two places in memory: the slot, and the text.
type slot struct {
	card, start uint32
	size, tag   uint16 // an empty slot has no size; a key of bbolt has from 1 to 32,768 bytes
}

var hashSeed = maphash.MakeSeed()

// home returns the first slot to try, and other bits of the hash, which spare reading a wrong text.
func (s *segment) home(designation string) (i int, tag uint16) {
	hash := maphash.String(hashSeed, designation)
	place, _ := bits.Mul64(hash, uint64(len(s.slots)))
	return int(place), uint16(hash)
}

func (s *segment) nextSlot(i int) int {
	if i++; i == len(s.slots) {
		return 0
	}
	return i
}

// hashDesignations leaves a third of the slots empty, and at least one, which ends every search.
func (s *segment) hashDesignations() {
	s.slots = make([]slot, s.len()+s.len()/2+1)
	for n := range uint32(s.len()) {
		designation := s.designation(n)
		i, tag := s.home(designation)
		for s.slots[i].size != 0 {
			i = s.nextSlot(i)
		}
		s.slots[i] = slot{n, s.designationEnds[n], uint16(len(designation)), tag}
	}
}

// number returns the number of the card with exactly this designation.
func (s *segment) number(designation string) (n uint32, found bool) {
	for i, tag := s.home(designation); s.slots[i].size != 0; i = s.nextSlot(i) {
		if at := s.slots[i]; at.tag == tag && s.designations.String()[at.start:][:at.size] == designation {
			return at.card, true
		}
	}
	return 0, false
}
