package cluster

import (
	"context"
	"crypto/sha256"
	"time"

	"dopusk/server/internal/auth"
	"dopusk/server/internal/stores/cluster/pg"
)

// A ledger is an [auth.Ledger] in the tables of schema/1/signin.sql. Logins go there hashed, for one may be a password in the wrong field.
type ledger struct {
	pool pg.Pool
	turn chan struct{} // so that a flood of guesses takes one connection
}

func newLedger(pool pg.Pool) ledger { return ledger{pool, make(chan struct{}, 1)} }

func (l ledger) ask(ctx context.Context, query string, args ...any) (answer bool, err error) {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return false, ctx.Err()
	case <-time.After(pg.Patience):
		return false, errBusy
	}
	// A caller who leaves would otherwise cost a connection.
	err = l.pool.Quickly(context.WithoutCancel(ctx), func(ctx context.Context) error { return l.pool.QueryRow(ctx, query, args...).Scan(&answer) })
	return answer && err == nil, err
}

func columnsOf(limits []auth.Limit) (keys []int64, bursts []int, periods []time.Duration) {
	for _, one := range limits {
		keys, bursts, periods = append(keys, one.Key), append(bursts, one.Burst), append(periods, one.Every)
	}
	return keys, bursts, periods
}

func (l ledger) Take(ctx context.Context, now time.Time, limits []auth.Limit) (bool, error) {
	keys, bursts, periods := columnsOf(limits)
	return l.ask(ctx, `SELECT dopusk.take_attempt($1, $2, $3, $4, $5)`, now, keys, bursts, periods, auth.MaxKeys)
}

func (l ledger) Forgive(ctx context.Context, limits []auth.Limit, user, network string) error {
	keys, _, periods := columnsOf(limits)
	hash := sha256.Sum256([]byte(user))
	_, err := l.ask(ctx, `SELECT true FROM dopusk.forgive_attempt($1, $2, $3, $4)`, keys, periods, hash[:], network)
	return err
}

func (l ledger) IsHome(ctx context.Context, login, network string) (bool, error) {
	hash := sha256.Sum256([]byte(login))
	return l.ask(ctx, `SELECT EXISTS (SELECT FROM dopusk.homes WHERE login = $1 AND network = $2)`, hash[:], network)
}

func (l ledger) IsFirst(ctx context.Context, proof [sha256.Size]byte) (bool, error) {
	return l.ask(ctx, `WITH forgotten AS (
		DELETE FROM dopusk.proofs WHERE hash IN (SELECT hash FROM dopusk.proofs WHERE shown < now() - $2::interval FOR UPDATE SKIP LOCKED)
	), kept AS (
		INSERT INTO dopusk.proofs VALUES ($1, now()) ON CONFLICT DO NOTHING RETURNING true
	) SELECT EXISTS (SELECT FROM kept)`, proof[:], auth.ProofLife)
}
