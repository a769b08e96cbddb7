package catalog

import (
	"context"
	"slices"
	"sync/atomic"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/record"
	"dopusk/data/catalog/internal/segment"
	"dopusk/internal/cardlog"
)

// A Snapshot is the catalog at one moment, classified by one model. It never changes.
//
// It is made of segments, which it shares with the snapshots before and after it. A write marks the cards that it
// replaces, and indexes only the new ones, so it costs what it changes.
type Snapshot struct {
	catalog  *Catalog
	position cardlog.Position
	unread   bool

	model    *access.Model
	products func() *segment.Products

	parts    []part // the largest first
	edition  uint64 // no two snapshots with other parts share it
	selected *lastSelected
}

// A part is a segment less the cards that later writes have replaced. A designation is live in at most one part.
type part struct {
	*segment.Segment
	replaced bitset.Frozen
}

func (p part) live() int { return p.Len() - p.replaced.Len() }

var editions atomic.Uint64

// withParts takes over the slice.
func (s *Snapshot) withParts(parts []part) *Snapshot {
	next := *s
	next.parts = slices.DeleteFunc(parts, func(p part) bool { return p.live() == 0 })
	slices.SortStableFunc(next.parts, func(a, b part) int { return b.Len() - a.Len() })
	next.edition, next.selected = editions.Add(1), new(lastSelected)
	return &next
}

// Len is the number of cards.
func (s *Snapshot) Len() (cards int) {
	for _, p := range s.parts {
		cards += p.live()
	}
	return cards
}

// find gives a place in no part for a card that is not there.
func (s *Snapshot) find(designation string) (at place, found bool) {
	for i := range s.parts {
		p := &s.parts[i]
		if n, found := p.Number(designation); found && !p.replaced.Has(n) {
			return place{i, n}, true
		}
	}
	return place{part: -1}, false
}

// Document returns a card's classification, by its designation in normal form. It reads no disk.
func (s *Snapshot) Document(designation string) (d access.Document, found bool) {
	at, found := s.find(designation)
	if found {
		d = s.parts[at.part].Document(at.n)
	}
	return d, found
}

// Cards reads whole cards, most cheaply in order. In the place of one that is not there it gives nil.
func (s *Snapshot) Cards(designations ...string) ([]*Card, error) {
	places := make([]place, len(designations))
	for i, designation := range designations {
		places[i], _ = s.find(designation)
	}
	cards, err := s.read(places)
	if err != nil {
		return make([]*Card, len(places)), err
	}
	return cards, nil
}

// Each visits every card in order of designation.
func (s *Snapshot) Each(ctx context.Context, visit func(*Card) error) error {
	if err := s.checkNotSwept(); err != nil {
		return err
	}
	return eachCard(ctx, walk(s.parts), visit)
}

func (s *Snapshot) checkNotSwept() error {
	if uint64(s.position) < s.catalog.swept.Load() {
		return ErrStale
	}
	return nil
}

// walk gives the live cards of the parts in order.
func walk(parts []part) (next func() (cardlog.Entry, error)) {
	var walks []func() (cardlog.Entry, error)
	for _, p := range parts {
		walks = append(walks, p.Walk(p.replaced))
	}
	return record.Overlay(walks...)
}

// PrepareSearch builds the index that the first search would otherwise wait for.
func (s *Snapshot) PrepareSearch() error {
	for _, p := range s.parts {
		if _, err := p.Text(); err != nil {
			return err
		}
	}
	return nil
}

// PrepareRow finds a row's cards ahead of need. It reports whether there is room to keep more.
// It does so for the largest segment, since the others are soon replaced.
func (s *Snapshot) PrepareRow(row *access.Row) bool {
	return len(s.parts) == 0 || s.parts[0].IsSmall() || s.parts[0].Prepare(row)
}

// SharesRowsWith reports whether what [Snapshot.PrepareRow] did for the other snapshot serves this one too.
func (s *Snapshot) SharesRowsWith(other *Snapshot) bool {
	return len(s.parts) > 0 && len(other.parts) > 0 && s.parts[0].Segment == other.parts[0].Segment
}
