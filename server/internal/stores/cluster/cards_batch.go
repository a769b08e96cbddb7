package cluster

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"dopusk/data/access"
	"dopusk/internal/cardlog"
	"dopusk/server/internal/stores/cluster/pg"
)

// A step of staging is one transaction, of at most pageRows cards or so many bytes.
const stepBytes = 4 << 20

var cardColumns = []string{"designation", "batch", "record", "title", "products", "type", "section", "class", "label", "status"}

var errAbandoned = errors.New("it no longer has all the cards of this import, which stood still too long or met a fail-over: run it again")

// Stage prepares the next step while the database takes the last.
func (c *cards) Stage(ctx context.Context, next func() (cardlog.Entry, error)) (id cardlog.BatchID, err error) {
	err = c.pool.Quickly(ctx, func(ctx context.Context) error {
		return c.pool.QueryRow(ctx, `INSERT INTO dopusk.batches (id) VALUES ($1) RETURNING id`, 1+rand.Int64N(1<<62)).Scan(&id)
	})
	if err != nil {
		return 0, err
	}
	model, staged, taken := c.model.Load(), 0, 0
	c.mu.Lock()
	c.staged[id] = model
	c.mu.Unlock()
	steps, running := errgroup.WithContext(ctx)
	steps.SetLimit(2)
	for more := true; more && err == nil && running.Err() == nil; {
		var rows [][]any
		if rows, more, err = nextStep(next, id, model); err == nil {
			staged, taken = staged+len(rows), taken+1
			steps.Go(func() error { return c.stageStep(running, id, rows) })
		}
	}
	if err = errors.Join(err, steps.Wait()); err == nil {
		err = c.seal(ctx, id, taken)
	}
	if err != nil {
		c.Discard(id)
		return 0, err
	}
	if staged > pageRows { // the database would get round to it, but its readers are about to come
		ctx, cancel := context.WithTimeout(ctx, 4*pg.Patience)
		defer cancel()
		_, _ = c.pool.Exec(ctx, "ANALYZE dopusk.card_rows")
	}
	return id, nil
}

// seal refuses a batch of which a fail-over has lost some steps. They are not in the log, so nothing else would tell.
func (c *cards) seal(ctx context.Context, id cardlog.BatchID, steps int) error {
	return c.pool.Quickly(ctx, func(ctx context.Context) error {
		sealed, err := c.pool.Exec(ctx, `UPDATE dopusk.batches SET whole = true WHERE id = $1 AND steps = $2`, id, steps)
		if err == nil && sealed.RowsAffected() == 0 {
			return errAbandoned
		}
		return err
	})
}

func nextStep(next func() (cardlog.Entry, error), id cardlog.BatchID, model *access.Model) (rows [][]any, more bool, err error) {
	for size := 0; size < stepBytes && len(rows) < pageRows; {
		e, err := next()
		if err != nil || e.Key == nil {
			return rows, false, err
		}
		r, err := rowOf(e, model)
		if err != nil {
			return nil, false, err
		}
		size += len(e.Record)
		rows = append(rows, []any{r.Designation, int64(id), append([]byte{}, e.Record...), r.Title, r.Products, r.Type, r.Section, r.Class, r.Label, string(r.Status)})
	}
	return rows, true, nil
}

// stageStep holds the batch's row. Once that row is gone, any card that named the batch would be in force.
func (c *cards) stageStep(ctx context.Context, id cardlog.BatchID, rows [][]any) error {
	ctx, cancel := context.WithTimeout(ctx, 12*pg.Patience)
	defer cancel()
	return c.pool.Unsure(pgx.BeginFunc(ctx, c.pool, func(tx pgx.Tx) error {
		held, err := tx.Exec(ctx, fmt.Sprintf(`%s; SELECT FROM dopusk.batches WHERE id = %d AND NOT discarded FOR KEY SHARE`, pg.GiveUpIfStalled, id))
		if err == nil && held.RowsAffected() == 0 {
			return errAbandoned
		} else if err != nil {
			return err
		}
		if _, err = tx.CopyFrom(ctx, pgx.Identifier{"dopusk", "card_rows"}, cardColumns, pgx.CopyFromRows(rows)); err == nil {
			_, err = tx.Exec(ctx, `UPDATE dopusk.batches SET touched = now(), steps = steps + 1 WHERE id = $1`, id)
		}
		return err
	}))
}

// Discard waits for nothing. The next Compact tells the database.
func (c *cards) Discard(id cardlog.BatchID) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, isStaged := c.staged[id]; isStaged {
		delete(c.staged, id)
		c.discarded = append(c.discarded, int64(id))
	}
}

func (c *cards) markDiscarded(ctx context.Context) error {
	c.mu.Lock()
	ids := c.discarded
	c.discarded = nil
	c.mu.Unlock()
	if ids == nil {
		return nil
	}
	return c.pool.Quickly(ctx, func(ctx context.Context) error {
		_, err := c.pool.Exec(ctx, `UPDATE dopusk.batches SET discarded = true WHERE id = ANY ($1) AND position IS NULL`, ids)
		return err
	})
}

// Compact also frees the batches that nobody has touched for an hour, whose processes have died.
func (c *cards) Compact(ctx context.Context) error {
	if err := c.markDiscarded(ctx); err != nil {
		return err
	}
	for {
		var id int64
		var isDiscarded bool
		err := c.pool.Quickly(ctx, func(ctx context.Context) error {
			_, err := c.pool.Exec(ctx, `UPDATE dopusk.batches SET discarded = true WHERE position IS NULL AND NOT discarded AND touched < now() - interval '1 hour'`)
			if err != nil {
				return err
			}
			return c.pool.QueryRow(ctx, `SELECT coalesce(min(id), 0), coalesce(bool_or(discarded), false)
				FROM (SELECT * FROM dopusk.batches WHERE discarded OR position IS NOT NULL ORDER BY position LIMIT 1) oldest`).Scan(&id, &isDiscarded)
		})
		if err != nil || id == 0 {
			return err
		}
		if err := c.free(ctx, id, isDiscarded); err != nil {
			return err
		}
	}
}

// free deletes a discarded batch's cards, or those that the oldest committed batch replaced, and then the batch's row.
func (c *cards) free(ctx context.Context, id int64, isDiscarded bool) error {
	// Each step holds the write lock, since a single write may put a newer card in the place of a replaced one.
	guard, victims := fmt.Sprintf("SELECT pg_advisory_xact_lock(%d)", writeLock), "batch <> ALL (ARRAY(SELECT id FROM dopusk.batches))"
	if isDiscarded {
		guard, victims = fmt.Sprintf("SELECT FROM dopusk.batches WHERE id = %d FOR UPDATE", id), "batch = $1"
	}
	for after := new(""); after != nil; {
		err := c.pool.Quickly(ctx, func(ctx context.Context) error {
			return pgx.BeginFunc(ctx, c.pool, func(tx pgx.Tx) error {
				if _, err := tx.Exec(ctx, pg.GiveUpIfStalled+"; SET LOCAL enable_sort = off; SET LOCAL jit = off; "+guard); err != nil {
					return err
				}
				return tx.QueryRow(ctx, `WITH page AS (
						SELECT designation FROM dopusk.card_rows
						WHERE batch = $1 AND designation > $2 AND EXISTS (SELECT FROM dopusk.batches WHERE id = $1) ORDER BY designation LIMIT $3
					), freed AS (
						DELETE FROM dopusk.card_rows WHERE designation = ANY (ARRAY(SELECT designation FROM page)) AND `+victims+`
					), ended AS (
						DELETE FROM dopusk.batches WHERE id = $1 AND NOT EXISTS (SELECT FROM page)
					)
					SELECT max(designation) FROM page`, id, *after, pageRows/2).Scan(&after)
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}
