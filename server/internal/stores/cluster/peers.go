package cluster

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/server/internal/stores"
)

type peers struct {
	*replica
	name, origin string
	turn         chan struct{} // for the lock, so that this process has one connection waiting at most
	serves       bool
	announced    bool
}

func (p *peers) Latest(ctx context.Context) (stores.Mark, error) {
	if err := p.fresh.await(ctx, lease); err != nil {
		return stores.Mark{}, err
	}
	return p.at.Load().mark, nil
}

func (p *peers) Reached() stores.Mark {
	p.reaching.Lock()
	defer p.reaching.Unlock()
	return p.at.Load().mark
}

func (p *peers) Classify(model *access.Model) { p.model.Store(model) }

// forgetAfter is how long a server that died stays in the status.
const forgetAfter = "10 minutes"

func (p *peers) Announce(ctx context.Context, serving stores.Mark) error {
	var reached int64
	for _, number := range []uint64{uint64(serving.Cards), uint64(serving.Rules), serving.Suspensions} {
		version, _ := p.at.Load().era.version(number)
		reached += version
	}
	p.announced = true
	return p.pool.Quickly(ctx, func(ctx context.Context) error {
		_, err := p.pool.Exec(ctx, `WITH gone AS (DELETE FROM dopusk.servers WHERE name <> $1 AND seen < now() - $3::interval)
			INSERT INTO dopusk.servers VALUES ($1, now(), $2) ON CONFLICT (name) DO UPDATE SET seen = excluded.seen, reached = excluded.reached`,
			p.name, reached, forgetAfter)
		return err
	})
}

func (p *peers) Servers(ctx context.Context) (all []stores.Server, err error) {
	err = p.pool.Quickly(ctx, func(ctx context.Context) error {
		rows, _ := p.pool.Query(ctx, `SELECT name,
				greatest(0, (versions->>'cards')::bigint + (versions->>'rules')::bigint + (versions->>'suspensions')::bigint - reached),
				greatest(now() - seen, '0')
			FROM dopusk.servers, dopusk.head ORDER BY name`) // collecting tells of an error
		all, err = pgx.CollectRows(rows, pgx.RowToStructByPos[stores.Server])
		return err
	})
	return all, err
}

// Close takes a server off the others' status, if the database answers at once.
func (p *peers) Close() error {
	if p.announced {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_, _ = p.pool.Exec(ctx, `DELETE FROM dopusk.servers WHERE name = $1`, p.name)
	}
	p.reader.Close()
	p.pool.Close()
	return nil
}
