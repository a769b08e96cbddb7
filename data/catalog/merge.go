package catalog

import (
	"context"

	bolt "go.etcd.io/bbolt"
)

// Merge writes the same cards as a new generation, with no tail.
func (s *Snapshot) Merge(ctx context.Context) (*Snapshot, error) {
	return s.merge(ctx, func() (entry, error) { return entry{}, nil }, func(int) {})
}

// merge writes the next generation from the stored cards and the changes, which come in order.
func (s *Snapshot) merge(ctx context.Context, changes func() (entry, error), progress func(done int)) (*Snapshot, error) {
	if err := s.catalog.db.View(s.checkLatest); err != nil {
		return nil, err
	}
	if err := s.catalog.Sweep(); err != nil {
		return nil, err
	}
	m := merge{from: s, changes: changes, index: newSegment()}
	var err error
	for m.change, err = changes(); err == nil && !m.done; {
		if err = ctx.Err(); err == nil {
			err = s.catalog.db.Update(m.step)
			progress(m.index.len())
		}
	}
	if err != nil {
		return nil, err
	}
	m.index.finish()
	now := contents{catalog: s.catalog, generation: s.generation + 1, stored: m.index.len()}
	next := &Snapshot{contents: now, model: s.model, base: m.index, baseText: now.lazyText(), reached: newReached()}
	return next, next.indexTail(nil)
}

// A merge indexes the cards as it writes them.
type merge struct {
	from    *Snapshot
	changes func() (entry, error)
	index   *segment

	change entry  // the next one to write
	resume []byte // the next stored card to write
	done   bool
}

// step writes one transaction's worth. The last one also puts the new generation in force.
func (m *merge) step(tx *bolt.Tx) error {
	next := m.from.generation + 1
	out, err := tx.Bucket(generationsBucket).CreateBucketIfNotExists(next.key())
	if err != nil {
		return err
	}
	out.FillPercent = 1 // keys come in order, and none is added later

	nextStored := m.from.walk(m.from.generation.cards(tx).Cursor(), m.resume)
	stored := nextStored()
	for size := 0; size < transactionBytes; {
		if stored.key == nil && m.change.key == nil {
			if err := checkDefined(m.from.model, m.index.given); err != nil {
				return err
			}
			m.done = true
			return next.putInForce(tx, m.index.len())
		}
		order, e := compareKeys(stored.key, m.change.key), stored
		if order >= 0 {
			e = m.change
			if m.change, err = m.changes(); err != nil {
				return err
			}
		}
		if order <= 0 {
			stored = nextStored()
		}
		if err := m.write(out, e, order < 0); err != nil {
			return err
		}
		size += len(e.key) + len(e.value)
	}
	return nil
}

func (m *merge) write(out *bolt.Bucket, e entry, unchanged bool) error {
	card, _, err := readHead(e.key, e.value)
	if err != nil {
		return m.from.catalog.db.Damaged(err)
	}
	classified, known := m.from.Document(card.Designation)
	if !known || !unchanged {
		classified = m.from.model.Classify(card.Document)
	}
	m.index.countGiven(&card.Document)
	m.index.add(card.Designation, classified)
	m.resume = append(append(m.resume[:0], e.key...), 0)
	return out.Put(e.key, e.value)
}
