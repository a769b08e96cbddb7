package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/jackc/pgx/v5"

	"dopusk/server/internal/stores"
)

// keptCommits is how far behind a process may fall, and still follow the log.
const keptCommits = 10_000

// A change is a commit that is yet to be made.
type change struct {
	after      *point // whose version of the part it must follow
	part       string
	batch      int64
	keys, vals [][]byte

	alsoUnchanged string // another part that must be as it was, or nothing

	// effects are further WITH queries, each with a comma before it. They act only if `made` has a row, and
	// may use the parameters of commitSQL and then args.
	effects string
	args    []any
}

// commitSQL is one statement, so a process that stalls cannot keep the head locked.
const commitSQL = `WITH made AS (
	UPDATE dopusk.head SET seq = seq + 1, stamp = gen_random_uuid(), versions = versions || jsonb_build_object($1::text, $2::bigint)
	WHERE versions @> $3::jsonb AND schema = $9 AND EXISTS (SELECT FROM dopusk.commits WHERE seq = $4 AND stamp = $5)
		AND ($6::bigint = 0 OR EXISTS (SELECT FROM dopusk.batches WHERE id = $6 AND position IS NULL AND whole AND NOT discarded FOR UPDATE))
	RETURNING seq, stamp
), logged AS (
	INSERT INTO dopusk.commits SELECT seq, stamp, $1, $2, $6, coalesce($7::bytea[], '{}'), coalesce($8::bytea[], '{}') FROM made
), trimmed AS (
	DELETE FROM dopusk.commits WHERE seq = (SELECT seq - %d FROM made)
)%s
SELECT seq FROM made`

var (
	errOvertaken = errors.New("another commit came first")
	errLockLost  = fmt.Errorf("%w: this process stalled, and another has taken the write lock", stores.ErrUnsure)
)

type querier interface {
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// send makes the change, or returns errOvertaken.
func (r *replica) send(ctx context.Context, db querier, c change) error {
	expected, version := versions{}, c.after.versions[c.part]
	if fence := r.fence.Load(); fence != nil {
		maps.Copy(expected, *fence)
	}
	if fenced, isFenced := expected[c.part]; isFenced && fenced != version {
		return errOvertaken
	}
	if expected[c.part] = version; c.alsoUnchanged != "" {
		expected[c.alsoUnchanged] = c.after.versions[c.alsoUnchanged]
	}
	args := append([]any{c.part, version + 1, expected, c.after.seq, c.after.stamp, c.batch, c.keys, c.vals, schemaVersion}, c.args...)
	err := db.QueryRow(ctx, fmt.Sprintf(commitSQL, keptCommits, c.effects), args...).Scan(new(int64))
	if errors.Is(err, pgx.ErrNoRows) {
		return errOvertaken
	}
	return err
}

// commit makes the change and takes it in. It returns errOvertaken if the part is no longer as it was.
func (r *replica) commit(ctx context.Context, c change) error {
	var outcome error
	err := r.pool.Quickly(context.WithoutCancel(ctx), func(ctx context.Context) error { // a caller who leaves must not make the outcome unknown
		if outcome = r.send(ctx, r.pool, c); errors.Is(outcome, errOvertaken) {
			return nil
		}
		return outcome
	})
	if err != nil {
		return err
	}
	return r.conclude(ctx, c, outcome)
}

// conclude follows a change that was made or overtaken.
func (r *replica) conclude(ctx context.Context, c change, outcome error) error {
	if fence := r.fence.Load(); fence != nil && outcome == nil {
		if _, isFenced := (*fence)[c.part]; isFenced {
			moved := maps.Clone(*fence)
			moved[c.part]++
			r.fence.CompareAndSwap(fence, &moved)
		}
	}
	if err := r.refresh(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	if outcome == nil && r.at.Load().era != c.after.era {
		return fmt.Errorf("%w: the database may have lost this write", stores.ErrUnsure)
	}
	return outcome
}
