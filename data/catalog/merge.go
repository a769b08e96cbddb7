package catalog

import (
	"context"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/segment"
)

// mergeRatio is how many times larger a segment must be than all the smaller ones together. So a million cards
// are in at most six segments, and a card is copied a few dozen times on its way to the largest.
const mergeRatio = 8

// due returns the parts that are worth merging now. The small ones are left to the next write.
func (s *Snapshot) due() []part {
	parts := slices.DeleteFunc(slices.Clone(s.parts), func(p part) bool { return p.IsSmall() })
	first, smaller := len(parts), 0
	for i, p := range slices.Backward(parts) {
		if max(smaller, p.replaced.Len())*mergeRatio >= p.Len() {
			first = i
		}
		smaller += p.live()
	}
	return parts[first:]
}

// NeedsMerge reports whether writes have piled up enough to be worth a merge.
func (s *Snapshot) NeedsMerge() bool { return len(s.due()) > 0 }

// Merge returns the same cards in one segment.
func (s *Snapshot) Merge(ctx context.Context) (*Snapshot, error) {
	m, err := s.merge(ctx, s.parts)
	if err != nil {
		return nil, err
	}
	return m.Into(s), nil
}

// A Merged is one segment that can take the place of several. It changes nothing in the store.
type Merged struct {
	sources []part // as the result has them
	result  part
	model   *access.Model
}

// MergeDue merges only the segments that make [Snapshot.NeedsMerge] true. Writes may go on meanwhile.
func (s *Snapshot) MergeDue(ctx context.Context) (*Merged, error) { return s.merge(ctx, s.due()) }

func (s *Snapshot) merge(ctx context.Context, sources []part) (*Merged, error) {
	live := 0
	for _, p := range sources {
		live += p.live()
	}
	cards, err := segment.Build(ctx, s.catalog.scratch, live, walk(sources))
	if err != nil {
		return nil, err
	}
	return &Merged{slices.Clone(sources), part{Segment: cards.Under(s.model)}, s.model}, nil
}

// Into returns the snapshot with the merged segment. Each call must be given a snapshot that is no older than the last,
// and that no other merge has changed. It costs what was written between the two.
func (m *Merged) Into(s *Snapshot) *Snapshot {
	if !s.model.ClassifiesLike(m.model) {
		m.result.Segment = m.result.Under(s.model)
	}
	m.model = s.model
	for i, source := range m.sources {
		now, isLive := s.partOf(source.Cards)
		if !isLive {
			now = part{source.Segment, source.replaced.With(bitset.Full(source.Len()).From(0))}
		}
		m.result.replaced = m.result.replaced.With(func(yield func(uint32) bool) {
			for n := range now.replaced.Without(source.replaced) {
				if n, _ := m.result.Number(source.Designation(n)); !yield(n) { // it was live, so the result has it
					return
				}
			}
		})
		m.sources[i] = now
	}
	others := slices.DeleteFunc(slices.Clone(s.parts), func(p part) bool {
		return slices.ContainsFunc(m.sources, func(source part) bool { return source.Cards == p.Cards })
	})
	return s.withParts(append(others, m.result))
}
