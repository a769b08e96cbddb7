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
	row     writer // the last one added
	changes *spool
	added   int
	planned bool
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
	b.row = append(b.row[:0], designation...)
	b.row.number(row.Line)
	b.row.list(row.Cells)
	return b.rows.add(entry{b.row[:len(designation)], b.row[len(designation):]})
}

// Plan calls change once for each designation, with its rows by line and the stored card, if there
// is one. It returns the card to store, or nil to leave things as they are. It may keep
// the texts of the rows, but not the slices.
func (b *Batch) Plan(ctx context.Context, change func(designation string, rows []table.Row, stored *Card) *Card) error {
	err := b.from.view(func(cursor *bolt.Cursor) error {
		cards := finder{contents: &b.from.contents, cursor: cursor}
		var key, record []byte
		var cells []string
		var rows []table.Row
		flush := func() error {
			if len(rows) == 0 {
				return nil
			}
			designation := string(key)
			stored, err := cards.card(designation)
			if err != nil {
				return err
			}
			slices.SortFunc(rows, func(a, b table.Row) int { return a.Line - b.Line })
			card := change(designation, rows, stored)
			if rows, cells = rows[:0], cells[:0]; card == nil {
				return ctx.Err()
			}
			if stored == nil {
				b.added++
			}
			record = card.appendRecord(record[:0], key)
			return errors.Join(ctx.Err(), b.changes.write(entry{key, record}))
		}
		err := b.rows.each(func(e entry) (err error) {
			if !bytes.Equal(e.key, key) {
				err = flush()
			}
			r := reader(e.value)
			row := table.Row{Line: r.number()}
			row.Cells, cells = r.list(cells)
			key, rows = append(key[:0], e.key...), append(rows, row)
			return err
		})
		if err != nil {
			return err
		}
		return flush()
	})
	b.planned = err == nil
	return err
}

// EachPlanned visits, in order, the designations of the cards that Commit would store.
func (b *Batch) EachPlanned(visit func(designation string) error) error {
	for b.changes.rewind(); ; {
		e, err := b.changes.next()
		if err != nil || e.key == nil {
			return err
		}
		if err := visit(string(e.key)); err != nil {
			return err
		}
	}
}

// Commit stores what was planned, all of it or none, and returns the snapshot that has it.
// It tells progress how many of the catalog's cards it has written.
func (b *Batch) Commit(ctx context.Context, progress func(done, total int)) (*Snapshot, error) {
	if !b.planned {
		return nil, errors.New("the batch is not planned to its end")
	}
	b.changes.rewind()
	total := b.from.Len() + b.added
	return b.from.merge(ctx, total, b.changes.next, func(done int) { progress(done, total) })
}
