package catalog

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"dopusk/data/access"
)

// Snapshots that come from one another by Under or UnderOlder number their cards alike, however
// they classify them. Only such snapshots, and their sets, may meet in the functions here.

// UnderOlder is [Snapshot.Under] for a model that is only compared with, and never serves.
// It does not refuse one that lacks ids which cards were given, but returns those ids.
func (s *Snapshot) UnderOlder(model *access.Model) (older *Snapshot, lacking []access.ID, err error) {
	for _, given := range [...]map[access.ID]int{s.base.given, s.tail.given} {
		for id := range given {
			if !model.Defines(id) && !slices.Contains(lacking, id) {
				lacking = append(lacking, id)
			}
		}
	}
	next := *s
	next.model, next.reached = model, newReached()
	if !model.ClassifiesLike(s.model) {
		err = next.reindex()
	}
	return &next, lacking, err
}

// Reclassified returns the ids that have other cards in the other snapshot.
func (s *Snapshot) Reclassified(other *Snapshot) map[access.ID]bool {
	ids := map[access.ID]bool{}
	for i, here := range s.segments() {
		if there := other.segments()[i]; there != here {
			here.addDiffering(there, ids)
			there.addDiffering(here, ids)
		}
	}
	return ids
}

func (s *segment) addDiffering(other *segment, ids map[access.ID]bool) {
	for id, cards := range s.cardsWith {
		if !slices.Equal(cards, other.cardsWith[id]) {
			ids[id] = true
		}
	}
	for id, number := range s.productIDs.numbers {
		there, known := other.productIDs.numbers[id]
		if !known || !slices.EqualFunc(s.cardsOf[number], other.cardsOf[there], func(a, b posting) bool { return a.card == b.card }) {
			ids[access.ID{Kind: "product", ID: id}] = true
		}
	}
}

// ReachOnce is [Snapshot.Reach] for a scope that will not be asked about again.
func (s *Snapshot) ReachOnce(scope *access.Scope) Set {
	base := s.base.reach(scope)
	base.AndNot(s.tail.replaced)
	return Set{s, [2]*roaring.Bitmap{base, s.tail.reach(scope)}}
}

// In returns the same cards as the other snapshot classifies them.
func (s Set) In(other *Snapshot) Set { return Set{other, s.cards} }

// Without returns the cards that are not in the other set.
func (s Set) Without(other Set) Set {
	for i := range s.cards {
		s.cards[i] = roaring.AndNot(s.cards[i], other.cards[i])
	}
	return s
}

// Or returns the cards that are in either set.
func (s Set) Or(other Set) Set {
	for i := range s.cards {
		s.cards[i] = roaring.Or(s.cards[i], other.cards[i])
	}
	return s
}

// Digest is equal for two sets only if they hold the same cards.
func (s Set) Digest() [sha256.Size]byte {
	var text []byte
	for _, cards := range s.cards {
		words := cards.ToDense() // a bitmap's own form depends on how it was made
		text = binary.LittleEndian.AppendUint64(slices.Grow(text, 8*len(words)+8), uint64(len(words)))
		for _, word := range words {
			text = binary.LittleEndian.AppendUint64(text, word)
		}
	}
	return sha256.Sum256(text)
}
