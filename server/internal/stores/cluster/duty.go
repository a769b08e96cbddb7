package cluster

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// dutyTerm outlasts the wait for a renewal and its failure, so the work is told to end before another process may begin it.
const dutyRenewal, dutyTerm = time.Second, 2 * pg.Patience

func (p *peers) Alone(ctx context.Context, duty string, work func(context.Context) error) error {
	holder := rand.Text()
	hold := func(ctx context.Context, term time.Duration) error {
		var held int64
		err := p.pool.Quickly(context.WithoutCancel(ctx), func(ctx context.Context) error {
			done, err := p.pool.Exec(ctx, `INSERT INTO dopusk.duties AS d VALUES ($1, $2, now() + $3::interval)
				ON CONFLICT (name) DO UPDATE SET holder = $2, until = excluded.until WHERE d.holder = $2 OR d.until <= now()`, duty, holder, term)
			held = done.RowsAffected()
			return err
		})
		if err == nil && held == 0 {
			return stores.ErrOccupied
		}
		return err
	}
	if err := hold(ctx, dutyTerm); err != nil {
		return err
	}
	ctx, end := context.WithCancel(ctx)
	var renewing sync.WaitGroup
	defer renewing.Wait()
	defer end()
	renewing.Go(func() {
		defer end()
		for {
			select {
			case <-ctx.Done():
				_ = hold(ctx, 0) // or else the term runs out
				return
			case <-time.After(dutyRenewal):
				if hold(ctx, dutyTerm) != nil {
					return
				}
			}
		}
	})
	if err := p.refresh(ctx); err != nil {
		return err
	}
	return work(ctx)
}
