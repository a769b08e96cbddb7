package catalog

import (
	"context"

	"dopusk/data/catalog/internal/record"
	"dopusk/internal/cardlog"
)

// A finder reads cards one by one, most cheaply in order. It gives nil for one that is not there.
type finder func(designation string) (*Card, error)

func (s *Snapshot) withFinder(ctx context.Context, use func(finder) error) error {
	if !s.unread {
		return use(s.finder())
	}
	return s.catalog.store.Read(ctx, func(stored cardlog.Reader) error {
		return use(func(designation string) (_ *Card, err error) {
			e := cardlog.Entry{Key: []byte(designation)}
			if e.Record, err = stored.Get(e.Key); err != nil {
				return nil, err
			}
			return record.CardOf(e)
		})
	})
}

func (s *Snapshot) finder() finder {
	readers := make([]func(uint32) (cardlog.Entry, error), len(s.parts))
	for i, p := range s.parts {
		readers[i] = p.Reader()
	}
	return func(designation string) (*Card, error) {
		at, found := s.find(designation)
		if !found {
			return nil, nil
		}
		e, err := readers[at.part](at.n)
		if err != nil {
			return nil, err
		}
		return record.CardOf(e)
	}
}
