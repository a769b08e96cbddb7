package cluster

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// lockPatience outlasts a holder that has stalled, and one that classifies a million cards anew.
const lockPatience = 20 * time.Second

var errBusy = fmt.Errorf("%w: other writes have kept this one waiting too long", stores.ErrUnsure)

// The lock is an open transaction that writes nothing. Its wait is cut into short ones, to tell a holder from a cut link.
var lockSQL = fmt.Sprintf("BEGIN; %s; SET LOCAL lock_timeout = '1s'; SELECT pg_advisory_xact_lock(%d)", pg.GiveUpIfStalled, writeLock)

func (p *peers) Lock(ctx context.Context) (unlock func(), err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, lockPatience, errBusy)
	defer cancel()
	select {
	case p.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	conn, err := p.takeLock(ctx)
	if err != nil {
		<-p.turn
		return nil, err
	}
	stop := keepAlive(conn)
	unlock = func() {
		p.fence.Store(nil)
		stop()
		<-p.turn
	}
	if err := p.refresh(ctx); err != nil {
		unlock()
		return nil, err
	}
	now := p.at.Load().versions
	p.fence.Store(&versions{rulesPart: now[rulesPart], suspensionsPart: now[suspensionsPart]})
	return unlock, nil
}

func (r *replica) takeLock(ctx context.Context) (conn *pgxpool.Conn, err error) {
	for {
		err = r.pool.Quickly(ctx, func(ctx context.Context) (err error) {
			if conn, err = r.pool.Acquire(ctx); err != nil {
				return err
			}
			if _, err = conn.Exec(ctx, lockSQL); err != nil {
				rollBack(conn)
			}
			return err
		})
		switch {
		case err == nil:
			return conn, nil
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case !pg.HasCode(err, "55P03"): // lock_not_available
			return nil, err
		}
	}
}

// rollBack leaves a connection that fails to the pool, which closes it, and that ends the transaction too.
func rollBack(conn *pgxpool.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_, _ = conn.Exec(ctx, "ROLLBACK")
	conn.Release()
}

// keepAlive shows the database that the holder has not stalled. After stop, it releases the lock in the background.
func keepAlive(conn *pgxpool.Conn) (stop func()) {
	stopped := make(chan struct{})
	go func() {
		defer rollBack(conn)
		beat := time.NewTicker(time.Second)
		defer beat.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-beat.C:
				ctx, cancel := context.WithTimeout(context.Background(), readPatience)
				_, _ = conn.Exec(ctx, "SELECT") // if the lock is lost, the fence stops the writes
				cancel()
			}
		}
	}()
	return func() { close(stopped) }
}

// hasLostLock reports whether another process has changed what the lock guards.
func (r *replica) hasLostLock() bool {
	if fence := r.fence.Load(); fence != nil {
		for part, version := range *fence {
			if r.at.Load().versions[part] > version {
				return true
			}
		}
	}
	return false
}
