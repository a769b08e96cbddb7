package catalog

import (
	"crypto/sha256"
	"encoding/binary"
	"hash/maphash"
	"iter"
	"maps"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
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

// Compare lends the cards that are gained and lost if the rows before, under the older snapshot, give way to the rows
// after. The kept rows are on both sides, and must cover the same cards under both. The sets die when use returns.
func (s *Snapshot) Compare(older *Snapshot, kept, before, after *access.Scope, use func(gained, lost Set)) {
	gained, lost := Set{snapshot: s}, Set{snapshot: s}
	var from func(part int)
	from = func(part int) {
		if part == len(s.parts) {
			use(gained, lost)
			return
		}
		here, there := s.parts[part], older.parts[part]
		bitset.Borrow(here.Len(), func(has bitset.Set) {
			bitset.Borrow(here.Len(), func(had bitset.Set) {
				here.Paint(has, kept.Grants, true)
				copy(had, has)
				here.Paint(has, after.Grants, true)
				here.Paint(has, after.Denials, false)
				there.Paint(had, before.Grants, true)
				there.Paint(had, before.Denials, false)
				has.Part(had)
				for _, cards := range [...]bitset.Set{has, had} {
					here.Paint(cards, kept.Denials, false)
					here.replaced.RemoveFrom(cards, 0)
				}
				gained.cards, lost.cards = append(gained.cards, has), append(lost.cards, had)
				from(part + 1)
			})
		})
	}
	from(0)
}

// CoveredMore reports whether the row covers one of the cards that none of the others does under their snapshot.
func (s Set) CoveredMore(row *access.Row, there *Snapshot, others []*access.Row) bool {
	for i, p := range s.snapshot.parts {
		if p.CoversMore(s.cards[i], row, there.parts[i].Segment, others) {
			return true
		}
	}
	return false
}

// Covered tells how many of the cards the row covers, and gives up to limit of the first designations.
func (s Set) Covered(row *access.Row, limit int) (count int, first []string) {
	for i, p := range s.snapshot.parts {
		count += p.CountAmong(s.cards[i], row)
	}
	among := func(part int, _ uint32) iter.Seq[uint32] { return s.snapshot.parts[part].Among(s.cards[part], row) }
	return count, s.snapshot.page("", min(limit, count), 0, among).Designations()
}

// Within reports whether the other set has every card.
func (s Set) Within(other Set) bool {
	for i, cards := range s.cards {
		if !cards.Within(other.cards[i]) {
			return false
		}
	}
	return true
}

var digestSeed = maphash.MakeSeed()

// Digest is equal for two sets only if they hold the same cards. It means nothing to another process.
func (s Set) Digest() [sha256.Size]byte {
	var text []byte
	var words [512]uint64 // SHA-256 of every word would cost more than finding the set did
	for _, cards := range s.cards {
		for chunk := range slices.Chunk(cards, len(words)) {
			clear(words[copy(words[:], chunk):])
			text = binary.LittleEndian.AppendUint64(text, maphash.Comparable(digestSeed, words))
		}
	}
	return sha256.Sum256(text)
}
