package catalog

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"

	"dopusk/data/access"
)

// Snapshots that come from one another by Under or UnderOlder number their cards alike, however
// they classify them. Only such snapshots, and their sets, may meet in the functions here.

// UnderOlder is [Snapshot.Under] for a model that is only compared with, and never serves.
// It does not refuse one that lacks ids which cards were given, but returns those ids.
func (s *Snapshot) UnderOlder(model *access.Model) (older *Snapshot, lacking []access.ID, err error) {
	return s.classifiedAs(s.catalog.blank(model, 0)), slices.Collect(maps.Keys(s.lacking(model))), nil
}

// Reclassified returns the ids that have other cards in the other snapshot.
func (s *Snapshot) Reclassified(other *Snapshot) map[access.ID]bool {
	ids := map[access.ID]bool{}
	for i, here := range s.parts {
		if there := other.parts[i]; there.Segment != here.Segment {
			here.AddDiffering(there.Segment, ids)
			there.AddDiffering(here.Segment, ids)
		}
	}
	return ids
}

// In returns the same cards as the other snapshot classifies them.
func (s Set) In(other *Snapshot) Set { return Set{other, s.cards} }

// Digest is equal for two sets only if they hold the same cards.
func (s Set) Digest() [sha256.Size]byte {
	var text []byte
	for part, cards := range s.cards {
		for i, word := range cards {
			if word != 0 { // most sets that are compared are small
				text = binary.LittleEndian.AppendUint32(text, uint32(i*len(s.cards)+part))
				text = binary.LittleEndian.AppendUint64(text, word)
			}
		}
	}
	return sha256.Sum256(text)
}
