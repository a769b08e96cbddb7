package catalog

import (
	"context"
	"errors"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/record"
	"dopusk/data/catalog/internal/segment"
	"dopusk/internal/cardlog"
)

// Follow returns the snapshot that has all that the store has now: s itself if nothing has changed.
// This is the one way for a write to reach the index.
func (s *Snapshot) Follow(ctx context.Context) (*Snapshot, error) {
	return s.follow(ctx, map[cardlog.BatchID]*indexedBatch{})
}

// follow is given the other processes' batches that have been read so far.
func (s *Snapshot) follow(ctx context.Context, foreign map[cardlog.BatchID]*indexedBatch) (*Snapshot, error) {
	changes, err := s.catalog.store.Since(ctx, s.position)
	switch {
	case errors.Is(err, ErrStale):
		return s.catalog.Snapshot(s.model)
	case err != nil:
		return nil, err
	case changes.To == s.position:
		return s, nil
	}
	parts := slices.Clone(s.parts)
	for _, id := range changes.Batches {
		batch := foreign[id]
		if own, known := s.catalog.indexed.Load(id); known {
			batch = own.(*indexedBatch)
		} else if batch == nil { // the log does not hold its cards
			return s.followForeign(ctx, id, foreign)
		}
		parts = batch.layOver(parts, s.model)
	}
	if parts, err = s.layOver(ctx, parts, changes.Entries); err != nil {
		return nil, err
	}
	next := s.withParts(parts)
	next.position = changes.To
	return next, nil
}

// followForeign asks for the changes again once it has the batch, which may lack cards that were replaced meanwhile.
func (s *Snapshot) followForeign(ctx context.Context, id cardlog.BatchID, foreign map[cardlog.BatchID]*indexedBatch) (*Snapshot, error) {
	shared, isShared := s.catalog.store.(cardlog.BatchReader)
	if !isShared {
		return s.catalog.Snapshot(s.model)
	}
	batch := new(indexedBatch)
	err := shared.ReadBatch(ctx, id, func(stored cardlog.Reader) (err error) {
		batch.cards, err = segment.Build(ctx, s.catalog.scratch, stored.About(), stored.Cards())
		return err
	})
	if err == nil {
		err = checkDefined(s.model, batch.cards.Given)
	}
	if err != nil {
		return nil, err
	}
	foreign[id] = batch
	return s.follow(ctx, foreign)
}

// Position is that of the last commit that the snapshot has.
func (s *Snapshot) Position() cardlog.Position { return s.position }

// layOver marks the cards that the entries replace, and makes one segment of the entries and the small parts.
func (s *Snapshot) layOver(ctx context.Context, parts []part, entries []cardlog.Entry) ([]part, error) {
	var large, small []part
	about := len(entries)
	for _, p := range parts {
		if p.IsSmall() {
			small, about = append(small, p), about+p.live()
			continue
		}
		p.replaced = p.replaced.With(func(yield func(uint32) bool) {
			for _, e := range entries {
				if n, found := p.Number(string(e.Key)); found && !yield(n) {
					return
				}
			}
		})
		large = append(large, p)
	}
	cards, err := segment.Build(ctx, s.catalog.scratch, about, record.Overlay(walk(small), record.Sequence(entries)))
	if err == nil {
		err = checkDefined(s.model, cards.Given)
	}
	if err != nil {
		return nil, err
	}
	return append(large, part{Segment: cards.Under(s.model)}), nil
}

// Put stores a few cards, all or none, and returns the snapshot that has them.
func (s *Snapshot) Put(cards ...*Card) (*Snapshot, error) {
	entries := make([]cardlog.Entry, len(cards))
	for i, card := range cards {
		if err := s.checkCard(card); err != nil {
			return nil, err
		}
		entries[i] = cardlog.Entry{Key: []byte(card.Designation), Record: record.Of(card)}
	}
	return s.commit(context.Background(), 0, entries)
}

// checkCard keeps out of the store a card under which the catalog would not open again.
func (s *Snapshot) checkCard(card *Card) error {
	given := map[access.ID]int{}
	for id := range card.IDs {
		given[id] = 1
	}
	return checkDefined(s.model, given)
}

// Delete removes a card, and returns the snapshot that lacks it.
func (s *Snapshot) Delete(designation string) (*Snapshot, error) {
	return s.commit(context.Background(), 0, []cardlog.Entry{{Key: []byte(designation)}})
}

// Move stores a card in the place of the one with another designation, in one commit.
func (s *Snapshot) Move(from string, card *Card) (*Snapshot, error) {
	if err := s.checkCard(card); err != nil {
		return nil, err
	}
	return s.commit(context.Background(), 0, []cardlog.Entry{{Key: []byte(from)}, {Key: []byte(card.Designation), Record: record.Of(card)}})
}

func (s *Snapshot) commit(ctx context.Context, batch cardlog.BatchID, entries []cardlog.Entry) (*Snapshot, error) {
	if err := s.catalog.store.Commit(ctx, s.position, batch, entries); err != nil {
		return nil, err
	}
	return s.Follow(context.WithoutCancel(ctx)) // or the index would answer from cards that are no longer stored
}
