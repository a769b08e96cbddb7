package catalog

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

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
	next.model, next.tree = model, lazyTree(model)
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

// In returns the same cards as the other snapshot classifies them.
func (s Set) In(other *Snapshot) Set { return Set{other, s.cards} }

// Digest is equal for two sets only if they hold the same cards.
func (s Set) Digest() [sha256.Size]byte {
	var text []byte
	for segment, cards := range s.cards {
		for i, word := range cards {
			if word != 0 { // most sets that are compared are small
				text = binary.LittleEndian.AppendUint32(text, uint32(2*i+segment))
				text = binary.LittleEndian.AppendUint64(text, word)
			}
		}
	}
	return sha256.Sum256(text)
}
