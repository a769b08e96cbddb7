package catalog

import (
	"bytes"
	"context"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/table"
)

const (
	runBytes         = 16 << 20 // of rows, sorted in memory at a time
	transactionBytes = 8 << 20  // of cards, which bbolt holds in memory until they are committed
)

// A Batch changes any number of cards at once, in bounded memory: Add each row, Plan, then Commit.
// The catalog is not written to before Commit.
type Batch struct {
	from    *Snapshot
	rows    sorter
	changes *spool
	added   int
}

// NewBatch starts a batch. Nothing else may write until it is closed.
func (s *Snapshot) NewBatch() (*Batch, error) {
	changes, err := newSpool(s.catalog.scratch)
	if err != nil {
		return nil, err
	}
	return &Batch{from: s, rows: sorter{dir: s.catalog.scratch, runBytes: runBytes}, changes: changes}, nil
}

// Close removes the batch's temporary files.
func (b *Batch) Close() error { return errors.Join(b.rows.close(), b.changes.close()) }

// Add files a row under a designation in normal form. Rows may come in any order.
func (b *Batch) Add(designation string, row table.Row) error {
	w := append(make(writer, 0, 256), designation...)
	w.number(row.Line)
	w.list(row.Cells)
	return b.rows.add(entry{w[:len(designation)], w[len(designation):]})
}

// Plan calls change once for each designation, with its rows by line and the stored card, if there
// is one. It returns the card to store, or nil to leave things as they are.
func (b *Batch) Plan(ctx context.Context, change func(designation string, rows []table.Row, stored *Card) *Card) error {
	return b.from.view(func(cursor *bolt.Cursor) error {
		var key []byte
		var rows []table.Row
		flush := func() error {
			if len(rows) == 0 {
				return nil
			}
			stored, err := b.from.read(cursor, key)
			if err != nil {
				return err
			}
			slices.SortFunc(rows, func(a, b table.Row) int { return a.Line - b.Line })
			card := change(string(key), rows, stored)
			if rows = rows[:0]; card == nil {
				return ctx.Err()
			}
			if stored == nil {
				b.added++
			}
			return errors.Join(ctx.Err(), b.changes.write(entry{key, card.record()}))
		}
		err := b.rows.each(func(e entry) (err error) {
			if !bytes.Equal(e.key, key) {
				err = flush()
			}
			r := reader(e.value)
			key, rows = e.key, append(rows, table.Row{Line: r.number(), Cells: r.list()})
			return err
		})
		if err != nil {
			return err
		}
		return flush()
	})
}

// Commit stores what was planned, all of it or none, and returns the snapshot that has it.
// It tells progress how many of the catalog's cards it has written.
func (b *Batch) Commit(ctx context.Context, progress func(done, total int)) (*Snapshot, error) {
	c := b.from.catalog
	if err := c.Sweep(); err != nil {
		return nil, err
	}
	m := merge{from: b.from, changes: b.changes, index: newSegment()}
	var err error
	for m.change, err = b.changes.next(); err == nil && !m.done; {
		if err = ctx.Err(); err == nil {
			err = c.db.Update(m.step)
			progress(m.index.len(), b.from.Len()+b.added)
		}
	}
	if err != nil {
		return nil, err
	}
	return &Snapshot{catalog: c, model: b.from.model, generation: b.from.generation + 1, base: m.index, reached: newReached()}, nil
}

// A merge writes the next generation from the stored cards and the changes, and indexes it on the way.
type merge struct {
	from    *Snapshot
	changes *spool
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

	cursor := m.from.generation.cards(tx).Cursor()
	var stored entry
	stored.key, stored.value = cursor.Seek(m.resume)
	for size := 0; size < transactionBytes; {
		if stored.key == nil && m.change.key == nil {
			m.done = true
			return next.putInForce(tx)
		}
		order, e := compareKeys(stored.key, m.change.key), stored
		if order >= 0 {
			e = m.change
			if m.change, err = m.changes.next(); err != nil {
				return err
			}
		}
		if order <= 0 {
			stored.key, stored.value = cursor.Next()
		}

		card, _, err := readHead(e.key, e.value)
		if err != nil {
			return m.from.catalog.db.Damaged(err)
		}
		m.index.add(&card, m.from.model)
		if err := out.Put(e.key, e.value); err != nil {
			return err
		}
		size += len(e.key) + len(e.value)
		m.resume = append(append(m.resume[:0], e.key...), 0)
	}
	return nil
}

// compareKeys takes nil, the end of a sequence, to come after every key.
func compareKeys(a, b []byte) int {
	if a == nil || b == nil {
		return len(b) - len(a)
	}
	return bytes.Compare(a, b)
}
