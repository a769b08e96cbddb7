package catalog

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"dopusk/data/catalog/internal/extsort"
	"dopusk/data/catalog/internal/record"
	"dopusk/data/catalog/internal/segment"
	"dopusk/data/table"
	"dopusk/internal/cardlog"
	"dopusk/internal/message"
)

// runBytes of rows are sorted in memory at a time.
const runBytes = 10 << 20

// A Batch changes any number of cards at once: Add each row, Plan, then Commit. The store is not written to before that.
// If others may write meanwhile, use Stage, Recheck and CommitRechecked in the place of Commit.
type Batch struct {
	from  *Snapshot
	rows  extsort.Sorter
	row   record.Writer // the last one added
	count int           // of rows

	planned *indexedBatch // nil until the plan is whole
	added   int           // cards that are not in from
	staged  cardlog.BatchID

	checked  *Snapshot         // by the last Recheck
	resolved map[string][]byte // the records to store in the place of planned ones
}

// NewBatch starts a batch, which must be closed.
func (s *Snapshot) NewBatch() (*Batch, error) {
	return &Batch{from: s, rows: extsort.Sorter{Dir: s.catalog.scratch, RunBytes: runBytes}, checked: s, resolved: map[string][]byte{}}, nil
}

// Close removes the batch's temporary files, and gives up what was staged and not committed.
func (b *Batch) Close() error {
	b.discard()
	return b.rows.Close()
}

// Add files a row under a designation in normal form. Rows may come in any order.
func (b *Batch) Add(designation string, row table.Row) error {
	b.row = append(b.row[:0], designation...)
	b.row.Number(row.Line)
	b.row.List(row.Cells)
	b.count++
	return b.rows.Add(extsort.Entry{Key: b.row[:len(designation)], Value: b.row[len(designation):]})
}

// Plan calls change once for each designation, with its rows by line and the stored card, if there
// is one. It returns the card to store, or nil to leave things as they are. It may keep
// the texts of the rows, but not the slices.
func (b *Batch) Plan(ctx context.Context, change func(designation string, rows []table.Row, stored *Card) *Card) error {
	planned := segment.NewBuilder(b.from.catalog.scratch, b.count)
	var encoded []byte
	err := b.from.withFinder(ctx, func(find finder) error {
		return b.eachDesignation(func(key []byte, rows []table.Row) error {
			designation := string(key)
			stored, err := find(designation)
			if err != nil {
				return err
			}
			if card := change(designation, rows, stored); card != nil {
				if encoded = record.Append(encoded[:0], card, key); stored == nil {
					b.added++
				}
				planned.Add(cardlog.Entry{Key: key, Record: encoded})
			}
			return ctx.Err()
		})
	})
	if err == nil {
		b.planned = &indexedBatch{cards: planned.Finish()}
	}
	return err
}

// maxOneCard is the bytes of memory for the rows of one designation, which are compared together.
const maxOneCard = 32 << 20

func (b *Batch) eachDesignation(visit func(key []byte, rows []table.Row) error) error {
	var key []byte
	var cells []string
	var rows []table.Row
	size := 0
	flush := func() (err error) {
		if len(rows) > 0 {
			slices.SortFunc(rows, func(a, b table.Row) int { return a.Line - b.Line })
			err = visit(key, rows)
		}
		rows, cells, size = rows[:0], cells[:0], 0
		return err
	}
	err := b.rows.Each(func(e extsort.Entry) (err error) {
		if !bytes.Equal(e.Key, key) {
			err = flush()
		}
		r := record.Reader(e.Value)
		row := table.Row{Line: r.Number()}
		row.Cells, cells = r.List(cells)
		key, rows = append(key[:0], e.Key...), append(rows, row)
		if size += len(e.Value) + 16*len(row.Cells) + 32; size > maxOneCard && len(rows) > 1 {
			m := message.New("import.TooManyRepeats", string(key))
			return table.Problem{Line: row.Line, Message: m.Error(), Origin: m.Origin(), Fatal: true}
		}
		return err
	})
	if err != nil {
		return err
	}
	return flush()
}

var errNotPlanned = errors.New("the batch is not planned to its end")

// EachPlanned visits, in order, the designations of the cards that Commit would store.
func (b *Batch) EachPlanned(visit func(designation string) error) error {
	if b.planned == nil {
		return errNotPlanned
	}
	for n := range uint32(b.planned.cards.Len()) {
		if err := visit(b.planned.cards.Designation(n)); err != nil {
			return err
		}
	}
	return nil
}
