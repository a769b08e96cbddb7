package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/jackc/pgx/v5"

	"dopusk/bundles"
	"dopusk/internal/cardlog"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/auditlog"
	"dopusk/server/internal/stores/cluster/pg"
)

var (
	errHasData      = errors.New("the database has data, and restore never writes over any: name a new one with --database, and an empty place with --files")
	errHalfRestored = errors.New("a restore into this database is still running, or was cut short: wait for it, or run `dopusk restore` again")
)

// checkRestore lets a restore open only a database with no commit, and anything else only one that no restore has begun to fill.
func checkRestore(ctx context.Context, pool pg.Pool, isRestore bool) error {
	var hasData, hasBegun bool
	err := pool.QueryRow(ctx, `SELECT seq > 0, EXISTS (SELECT FROM dopusk.restores) FROM dopusk.head`).Scan(&hasData, &hasBegun)
	switch {
	case isRestore && hasData:
		return errHasData
	case !isRestore && hasBegun && !hasData:
		return errHalfRestored
	}
	return pool.Unsure(err)
}

// A restorer is the [stores.Restorer] of a state that was opened for that.
type restorer struct{ *cards }

func (r restorer) Begin(ctx context.Context) error {
	return r.pool.Quickly(ctx, func(ctx context.Context) error {
		_, err := r.pool.Exec(ctx, `INSERT INTO dopusk.restores DEFAULT VALUES`)
		return err
	})
}

func (r restorer) Finish(ctx context.Context, from *stores.State, auditDir string, rules *bundles.Revision) error {
	var source []byte
	var items [][]any
	err := cmp.Or(addItems(&items, "tokens", from.Tokens), addItems(&items, "passwords", from.Passwords),
		addItems(&items, suspensionsPart, from.Suspensions), addItems(&items, "requests", from.Requests), addItems(&items, "reviews", from.Reviews))
	if err == nil && rules != nil {
		r.model.Store(rules.Model)
		source, err = json.Marshal(rules.Source)
	}
	if err != nil {
		return err
	}
	var batch cardlog.BatchID
	err = from.Cards.Read(ctx, func(cards cardlog.Reader) (err error) {
		batch, err = r.Stage(ctx, cards.Cards())
		return err
	})
	if err != nil {
		return err
	}
	err = pgx.BeginFunc(ctx, r.pool, func(tx pgx.Tx) error {
		if err := makeFirstCommit(ctx, tx, batch); err != nil {
			return err
		}
		if _, err := tx.CopyFrom(ctx, pgx.Identifier{"dopusk", "items"}, []string{"part", "key", "value"}, pgx.CopyFromRows(items)); err != nil {
			return err
		}
		if err := auditlog.LoadIn(ctx, r.pool, tx, auditDir); err != nil {
			return err
		}
		// The origin stays empty: no command's --rules may pass for the servers' own.
		_, err := tx.Exec(ctx, `UPDATE dopusk.rules SET source = $1`, source)
		return err
	})
	if errors.Is(err, errHasData) {
		return err
	}
	return r.pool.Unsure(err)
}

func addItems[V any](items *[][]any, part string, table stores.Table[V]) error {
	for key, value := range table.All() {
		text, err := json.Marshal(value)
		if err != nil {
			return err
		}
		*items = append(*items, []any{part, []byte(key), text})
	}
	return nil
}

// makeFirstCommit changes every part at once. The log does not lead to it, so a process that is open loads afresh.
func makeFirstCommit(ctx context.Context, tx pgx.Tx, batch cardlog.BatchID) error {
	if _, err := tx.Exec(ctx, `SET LOCAL idle_in_transaction_session_timeout = '1min'`); err != nil { // or a paused restore would hold up the next
		return err
	}
	made, err := tx.Exec(ctx, `UPDATE dopusk.head SET seq = 1, stamp = gen_random_uuid(),
		versions = (SELECT jsonb_object_agg(part, 1) FROM jsonb_object_keys(versions) part) WHERE seq = 0`)
	if err != nil || made.RowsAffected() == 0 {
		return cmp.Or(err, errHasData)
	}
	joined, err := tx.Exec(ctx, `UPDATE dopusk.batches SET position = 1 WHERE id = $1 AND NOT discarded`, batch)
	if err != nil || joined.RowsAffected() == 0 {
		return cmp.Or(err, errAbandoned)
	}
	_, err = tx.Exec(ctx, `UPDATE dopusk.batches SET discarded = true WHERE position IS NULL;
		DELETE FROM dopusk.restores;
		DELETE FROM dopusk.blob_claims;
		DELETE FROM dopusk.commits;
		INSERT INTO dopusk.commits SELECT seq, stamp, '', 0, 0, '{}', '{}' FROM dopusk.head`)
	return err
}
