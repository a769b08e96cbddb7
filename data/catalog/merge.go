package catalog

import (
	"cmp"
	"context"

	bolt "go.etcd.io/bbolt"
)

// spareBytes are what a merge leaves of the disk, less one transaction. The file never shrinks, so a merge that took
// the last byte would stop the audit log, and every decision with it, for good.
const spareBytes = 4 * transactionBytes

// Merge writes the same cards as a new generation, with no tail.
func (s *Snapshot) Merge(ctx context.Context) (*Snapshot, error) {
	return s.merge(ctx, s.Len(), func() (entry, error) { return entry{}, nil }, func(int) {})
}

// merge writes the next generation, of so many cards, from the stored cards and the changes, which come in order.
func (s *Snapshot) merge(ctx context.Context, cards int, changes func() (entry, error), progress func(done int)) (*Snapshot, error) {
	if err := s.catalog.db.View(s.checkLatest); err != nil {
		return nil, err
	}
	if err := s.catalog.Sweep(); err != nil {
		return nil, err
	}
	m := merge{from: s, changes: changes, roll: newRoll(cards)}
	var err error
	for m.change, err = changes(); err == nil && !m.done; {
		if err = cmp.Or(ctx.Err(), s.catalog.db.CheckRoom(spareBytes)); err == nil {
			err = s.catalog.db.Update(m.step)
			progress(m.roll.names.len())
		}
	}
	if err != nil {
		return nil, err
	}
	m.roll.names.hash()
	return Unclassified{contents{catalog: s.catalog, generation: s.generation + 1, stored: m.roll.names.len(), roll: m.roll}}.Under(s.model)
}

// A merge enrols the cards as it writes them.
type merge struct {
	from    *Snapshot
	changes func() (entry, error)
	roll    *roll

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
			if err := checkDefined(m.from.model, m.roll.countGiven(nil)); err != nil {
				return err
			}
			m.done = true
			return next.putInForce(tx, m.roll.names.len())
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
		if err := m.write(out, e); err != nil {
			return err
		}
		size += len(e.key) + len(e.value)
	}
	return nil
}

func (m *merge) write(out *bolt.Bucket, e entry) error {
	head, err := readHead(e)
	if err != nil {
		return m.from.catalog.db.Damaged(err)
	}
	m.roll.add(e.key, head)
	m.resume = append(append(m.resume[:0], e.key...), 0)
	return out.Put(e.key, e.value)
}
