package segment

import (
	"hash/maphash"
	"math/bits"
	"sort"
	"strings"
)

// names numbers designations in their order.
type names struct {
	text  strings.Builder
	ends  []uint32
	slots []slot
}

// newNames makes room for about so many.
func newNames(count int) *names {
	s := &names{ends: make([]uint32, 1, count+1)}
	s.text.Grow(count * len("АБВГ.468332.001 СБ"))
	return s
}

// endName takes the text that was written since its last call for the next designation.
func (s *names) endName() { s.ends = append(s.ends, uint32(s.text.Len())) }

func (s *names) Len() int { return len(s.ends) - 1 }

func (s *names) Designation(n uint32) string { return s.text.String()[s.ends[n]:s.ends[n+1]] }

// After returns the number of the first card that sorts after the designation.
func (s *names) After(designation string) uint32 {
	return uint32(sort.Search(s.Len(), func(i int) bool { return s.Designation(uint32(i)) > designation }))
}

// A slot is a place in the hash table. It says where the designation is, so that a look-up
// reads two places in memory: the slot, and the text.
type slot struct {
	card, start uint32
	size, tag   uint16 // an empty slot has no size; a key of bbolt has from 1 to 32,768 bytes
}

var hashSeed = maphash.MakeSeed()

// home returns the first slot to try, and other bits of the hash, which spare reading a wrong text.
func (s *names) home(designation string) (i int, tag uint16) {
	hash := maphash.String(hashSeed, designation)
	place, _ := bits.Mul64(hash, uint64(len(s.slots)))
	return int(place), uint16(hash)
}

func (s *names) nextSlot(i int) int {
	if i++; i == len(s.slots) {
		return 0
	}
	return i
}

// hash is called once all are added. It leaves a third of the slots empty, and at least one, which ends every search.
func (s *names) hash() {
	s.slots = make([]slot, s.Len()+s.Len()/2+1)
	for n := range uint32(s.Len()) {
		designation := s.Designation(n)
		i, tag := s.home(designation)
		for s.slots[i].size != 0 {
			i = s.nextSlot(i)
		}
		s.slots[i] = slot{n, s.ends[n], uint16(len(designation)), tag}
	}
}

// Number returns the number of the card with exactly this designation.
func (s *names) Number(designation string) (n uint32, found bool) {
	for i, tag := s.home(designation); s.slots[i].size != 0; i = s.nextSlot(i) {
		if at := s.slots[i]; at.tag == tag && s.text.String()[at.start:][:at.size] == designation {
			return at.card, true
		}
	}
	return 0, false
}
