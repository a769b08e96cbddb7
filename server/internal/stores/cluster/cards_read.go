package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"dopusk/data/catalog"
	"dopusk/internal/cardlog"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// A reader is one transaction. The contract gives its methods no context.
type reader struct {
	ctx  context.Context
	pool pg.Pool
	tx   pgx.Tx
	from string // the rows to read, as a FROM and a WHERE

	position cardlog.Position
	about    int
}

func (c *cards) Read(ctx context.Context, read func(cardlog.Reader) error) error {
	return c.readFrom(ctx, "dopusk.stored_cards WHERE true", read)
}

// ReadBatch is [cardlog.BatchReader].
func (c *cards) ReadBatch(ctx context.Context, id cardlog.BatchID, read func(cardlog.Reader) error) error {
	return c.readFrom(ctx, fmt.Sprint("dopusk.card_rows WHERE batch = ", id), func(r cardlog.Reader) error {
		r.(*reader).about = 0
		return read(r)
	})
}

func (c *cards) readFrom(ctx context.Context, from string, read func(cardlog.Reader) error) error {
	if err := c.refresh(ctx); err != nil {
		return err
	}
	r, e := &reader{ctx: ctx, pool: c.pool, from: from}, c.at.Load().era
	var version int64
	err := c.pool.Quickly(ctx, func(ctx context.Context) (err error) {
		if r.tx, err = c.pool.BeginTx(ctx, oneMoment); err != nil {
			return err
		}
		// Whatever the planner believes of a table that was just filled, a page must not sort all of it.
		if _, err := r.tx.Exec(ctx, "SET LOCAL enable_sort = off; SET LOCAL jit = off"); err != nil {
			return err
		}
		return r.tx.QueryRow(ctx, `SELECT (versions->>'cards')::bigint, greatest(reltuples, 0)::bigint
			FROM dopusk.head, pg_class WHERE oid = 'dopusk.card_rows'::regclass`).Scan(&version, &r.about)
	})
	if r.tx != nil {
		defer c.pool.Quickly(context.WithoutCancel(ctx), r.tx.Rollback)
	}
	if err == nil {
		err = c.settleRead(ctx, e)
	}
	if errors.Is(err, cardlog.ErrStale) {
		return fmt.Errorf("%w: the database was replaced meanwhile", stores.ErrUnsure)
	} else if err != nil {
		return err
	}
	r.position = cardlog.Position(e.number(version))
	return read(r)
}

func (r *reader) Position() cardlog.Position { return r.position }
func (r *reader) About() int                 { return r.about }

func (r *reader) Get(key []byte) (record []byte, err error) {
	entries, err := r.query("designation = $1", string(key))
	if len(entries) == 0 {
		return nil, err
	}
	return entries[0].Record, nil
}

func (r *reader) query(condition string, args ...any) (entries []cardlog.Entry, err error) {
	ctx, cancel := context.WithTimeout(r.ctx, 4*pg.Patience)
	defer cancel()
	rows, _ := r.tx.Query(ctx, "SELECT designation, record FROM "+r.from+" AND "+condition, args...) // rows.Err tells of an error
	defer rows.Close()
	for rows.Next() {
		raw := rows.RawValues() // text and bytea come as they are
		both := slices.Concat(raw...)
		e := cardlog.Entry{Key: slices.Clip(both[:len(raw[0])]), Record: both[len(raw[0]):]}
		if err := catalog.CheckEntry(e); err != nil {
			return nil, fmt.Errorf("dopusk.card_rows is damaged: %w", err)
		}
		entries = append(entries, e)
	}
	return entries, r.pool.Unsure(rows.Err())
}

func (r *reader) Cards() (next func() (cardlog.Entry, error)) {
	var page []cardlog.Entry
	after, more := "", true
	return func() (e cardlog.Entry, err error) {
		if len(page) == 0 && more {
			if page, err = r.query("designation > $1 ORDER BY designation LIMIT $2", after, pageRows); err != nil {
				return e, err
			}
			if more = len(page) == pageRows; more {
				after = string(page[pageRows-1].Key)
			}
		}
		if len(page) > 0 {
			e, page = page[0], page[1:]
		}
		return e, nil
	}
}

// Check compares the index, which Get and Cards go by, with the table.
func (r *reader) Check(ctx context.Context) error {
	var indexed, stored int
	for next := r.Cards(); ; indexed++ {
		e, err := next()
		if err != nil {
			return err
		} else if e.Key == nil {
			break
		}
	}
	if err := r.tx.QueryRow(ctx, "SELECT count(record) FROM "+r.from+" AND record <> ''").Scan(&stored); err != nil {
		return r.pool.Unsure(err)
	} else if indexed != stored {
		return fmt.Errorf("dopusk.card_rows has %d cards, and its index has %d: run REINDEX", stored, indexed)
	}
	return nil
}

func (r *reader) IDs() ([]cardlog.ID, error) {
	ids := map[cardlog.ID]bool{}
	for next := r.Cards(); ; {
		e, err := next()
		if err != nil || e.Key == nil {
			return slices.Collect(maps.Keys(ids)), err
		}
		card, err := catalog.CardOf(e)
		if err != nil {
			return nil, err
		}
		for id := range card.IDs {
			ids[cardlog.ID(id)] = true
		}
	}
}
