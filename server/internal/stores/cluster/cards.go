package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/internal/cardlog"
)

type cards struct {
	*replica

	mu        sync.Mutex
	staged    map[cardlog.BatchID]*access.Model // this process's batches, with what classified them
	discarded []int64                           // and not yet marked so in the database
}

func newCards(r *replica) *cards {
	return &cards{replica: r, staged: map[cardlog.BatchID]*access.Model{}}
}

// Close gives up the batches that were not committed. If it cannot, a later Compact finds them abandoned.
func (c *cards) Close() error {
	c.mu.Lock()
	staged := slices.Collect(maps.Keys(c.staged))
	c.mu.Unlock()
	for _, id := range staged {
		c.Discard(id)
	}
	_ = c.markDiscarded(context.Background())
	return nil
}

func (c *cards) Since(ctx context.Context, after cardlog.Position) (cardlog.Changes, error) {
	at := c.at.Load()
	version, isOfEra := at.era.version(uint64(after))
	behind := int(at.versions[cardsPart] - version)
	switch {
	case !isOfEra || behind < 0:
		return cardlog.Changes{}, cardlog.ErrStale
	case behind > len(at.recent) || slices.ContainsFunc(at.recent[len(at.recent)-behind:], func(m commit) bool { return m.Batch != 0 }):
		return c.readSince(ctx, at.era, version)
	}
	records := map[string][]byte{}
	for _, m := range at.recent[len(at.recent)-behind:] {
		for i, key := range m.Keys {
			records[string(key)] = m.Vals[i]
		}
	}
	changes := cardlog.Changes{To: at.mark.Cards}
	for _, key := range slices.Sorted(maps.Keys(records)) {
		changes.Entries = append(changes.Entries, cardlog.Entry{Key: []byte(key), Record: records[key]})
	}
	return changes, nil
}

// readSince looks the cards up, because a batch may have replaced what the log has of them.
func (c *cards) readSince(ctx context.Context, e era, after int64) (changes cardlog.Changes, err error) {
	var to, count int64
	var keys, records [][]byte
	err = c.pool.Quickly(ctx, func(ctx context.Context) error {
		return c.pool.QueryRow(ctx, `WITH later AS (
				SELECT version, batch, keys FROM dopusk.commits WHERE part = 'cards' AND version > $1
			), named AS (
				SELECT key, (SELECT record FROM dopusk.stored_cards WHERE designation = convert_from(key, 'UTF8') COLLATE "C") AS record
				FROM (SELECT DISTINCT unnest(keys) AS key FROM later) k
			)
			SELECT (versions->>'cards')::bigint, (SELECT count(*) FROM later), ARRAY(SELECT batch FROM later WHERE batch <> 0 ORDER BY version),
				ARRAY(SELECT key FROM named ORDER BY key), ARRAY(SELECT record FROM named ORDER BY key)
			FROM dopusk.head`, after).Scan(&to, &count, &changes.Batches, &keys, &records)
	})
	if err == nil {
		err = c.settleRead(ctx, e)
	}
	if err != nil {
		return cardlog.Changes{}, err
	} else if count != to-after {
		return cardlog.Changes{}, cardlog.ErrStale
	}
	changes.To = cardlog.Position(e.number(to))
	for i, key := range keys {
		changes.Entries = append(changes.Entries, cardlog.Entry{Key: key, Record: records[i]})
	}
	return changes, nil
}

// settleRead follows a read that went past the replica, and may have seen commits that had not settled.
// It returns [cardlog.ErrStale] if that read may have been of another history.
func (c *cards) settleRead(ctx context.Context, before era) error {
	if err := c.refresh(ctx); err != nil {
		return err
	}
	if c.at.Load().era != before {
		return cardlog.ErrStale
	}
	return nil
}

// The rows of the batch that is being committed count as in force, so that the entries replace them too.
const cardEffects = `, joined AS (
	UPDATE dopusk.batches SET position = $2 FROM made WHERE id = $6
), given AS (
	SELECT convert_from(key, 'UTF8') COLLATE "C" AS designation, record FROM made, unnest($7, $8) AS given (key, record)
), replaced AS (
	DELETE FROM dopusk.card_rows
	WHERE designation = ANY (ARRAY(SELECT designation FROM given))
		AND batch <> ALL (ARRAY(SELECT id FROM dopusk.batches WHERE position IS NULL AND id <> $6))
		AND (batch <> 0 OR designation = ANY (ARRAY(SELECT designation FROM given WHERE record = '')))
), put AS (
	INSERT INTO dopusk.card_rows
	SELECT designation, 0, given.record, title, products, type, section, class, label, status
	FROM given JOIN jsonb_populate_recordset(NULL::dopusk.card_rows, $10) n USING (designation)
	ON CONFLICT (designation, batch) DO UPDATE SET (record, title, products, type, section, class, label, status) =
		(excluded.record, excluded.title, excluded.products, excluded.type, excluded.section, excluded.class, excluded.label, excluded.status)
)`

func (c *cards) Commit(ctx context.Context, after cardlog.Position, batch cardlog.BatchID, entries []cardlog.Entry) error {
	m, model := change{after: c.at.Load(), part: cardsPart, batch: int64(batch), effects: cardEffects}, c.model.Load()
	if m.after.mark.Cards != after {
		return c.overtaken()
	}
	if err := c.prepareBatch(ctx, batch, model); err != nil {
		return err
	}
	last, rows := map[string][]byte{}, []cardRow{}
	for _, e := range entries {
		last[string(e.Key)] = append([]byte{}, e.Record...) // never nil, which would be NULL
	}
	for key, record := range last {
		if m.keys, m.vals = append(m.keys, []byte(key)), append(m.vals, record); len(record) > 0 {
			row, err := rowOf(cardlog.Entry{Key: []byte(key), Record: record}, model)
			if err != nil {
				return err
			}
			rows = append(rows, row)
		}
	}
	m.args = []any{rows}
	switch err := c.commit(ctx, m); {
	case errors.Is(err, errOvertaken):
		return c.overtaken()
	case err != nil:
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.staged, batch)
	return nil
}

// overtaken is why a commit was not made. For the holder of the lock that is no fault of its own, and it may try again.
func (c *cards) overtaken() error {
	if c.fence.Load() != nil {
		return errLockLost
	}
	return cardlog.ErrStale
}

// prepareBatch classifies a batch anew if the rules have changed since it was staged.
func (c *cards) prepareBatch(ctx context.Context, batch cardlog.BatchID, model *access.Model) error {
	c.mu.Lock()
	stagedBy, isStaged := c.staged[batch]
	c.mu.Unlock()
	switch {
	case batch != 0 && !isStaged:
		return fmt.Errorf("the batch %d is not staged", batch)
	case batch == 0 || model == nil || stagedBy == model || stagedBy != nil && model.ClassifiesLike(stagedBy):
		return nil
	}
	return c.pool.Unsure(c.reclassified(ctx, model, "card_rows", fmt.Sprint("batch = ", batch), func(context.Context, pgx.Tx) error { return nil }))
}
