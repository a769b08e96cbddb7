package cluster

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/internal/cardlog"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// These parts are known by name. The others are tables.
const cardsPart, rulesPart, suspensionsPart = "cards", "rules", "suspensions"

// versions count each part's commits.
type versions map[string]int64

// A point is how far a replica has come. It never changes.
type point struct {
	seq      int64
	stamp    uuid.UUID
	versions versions
	era      era
	recent   []commit // the last few of cards, so that the index follows them with no further read
	mark     stores.Mark
}

// An era counts how often a replica has had to load afresh. Positions and epochs carry it in their high bits,
// so that none from before a restore passes for one from after.
type era uint64

const eraShift = 48

func (e era) number(version int64) uint64 { return uint64(e)<<eraShift | uint64(version) }

func (e era) version(number uint64) (version int64, isOfEra bool) {
	return int64(number & (1<<eraShift - 1)), era(number>>eraShift) == e&(1<<(64-eraShift)-1)
}

// A commit is a row of dopusk.commits.
type commit struct {
	Seq        int64
	Stamp      uuid.UUID
	Part       string
	Version    int64
	Batch      int64
	Keys, Vals [][]byte
}

// A follower is a table's copy.
type follower interface {
	// take decodes the items. The function that it returns puts them in force, in the place of all others if told to.
	take(keys, values [][]byte, isWhole bool) (apply func(), err error)
}

// A replica follows the database's commits.
type replica struct {
	pool   pg.Pool
	reader pg.Pool // only for following, which must not wait for a connection
	log    *slog.Logger

	tables   map[string]follower
	fresh    freshness
	reaching sync.Mutex // held while the tables are ahead of at
	at       atomic.Pointer[point]
	model    atomic.Pointer[access.Model]
	fence    atomic.Pointer[versions] // while this process holds the write lock, what nobody else may have changed
	failed   bool                     // the last reading did
}

func newReplica(config pg.Config, log *slog.Logger) (r *replica, err error) {
	r = &replica{log: log, tables: map[string]follower{}}
	r.fresh.read = r.read
	if r.pool, err = config.Open(maxConnections); err != nil {
		return nil, err
	}
	if r.reader, err = config.Open(1); err != nil {
		r.pool.Close()
		return nil, err
	}
	return r, nil
}

// refresh takes in all that was committed before the call.
func (r *replica) refresh(ctx context.Context) error { return r.fresh.await(ctx, 0) }

// readPatience is how long a request waits for a silent database, or twice that if it came during another's wait.
const readPatience = 2 * time.Second

func (r *replica) read() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), readPatience)
	defer cancel()
	if err = r.reader.Unsure(r.follow(ctx)); err != nil && ctx.Err() == nil && !r.failed { // the connection may be from before a restart
		r.pool.Reset()
		err = r.reader.Unsure(r.follow(ctx))
	}
	switch {
	case err != nil && !r.failed && r.at.Load() != nil:
		r.log.Error("requests are refused until the database answers", "error", err)
	case err == nil && r.failed:
		r.pool.Reset()
		r.log.Info("the database answers again")
	}
	r.failed = err != nil
	return err
}

var errStandby = errors.New("it is a standby, and may be behind")

func (r *replica) follow(ctx context.Context) error {
	var schema int
	var stamp [16]byte
	var isStandby bool
	err := r.reader.QueryRow(ctx, `SELECT schema, stamp, pg_is_in_recovery() FROM dopusk.head`).Scan(&schema, &stamp, &isStandby)
	at := r.at.Load()
	switch {
	case err != nil:
		return err
	case isStandby:
		r.reader.Reset()
		return errStandby
	case schema != schemaVersion:
		return errNewerSchema(schema)
	case at == nil:
		return r.load(0)
	case at.stamp == stamp:
		return nil
	}
	rows, _ := r.reader.Query(ctx, `SELECT seq, stamp, part, version, batch,
			CASE WHEN seq > $1 THEN keys END, CASE WHEN seq > $1 THEN vals END
		FROM dopusk.commits WHERE seq >= $1 ORDER BY seq LIMIT $2`, at.seq, maxFollowed+1) // collecting tells of an error
	commits, err := pgx.CollectRows(rows, pgx.RowToStructByPos[commit])
	switch {
	case err != nil:
		return err
	case len(commits) == 0 || commits[0].Stamp != at.stamp || len(commits) > maxFollowed:
		r.log.Warn("the database's log does not go on from where this process was, as after a restore or a long absence: loading afresh")
		return r.load(at.era + 1)
	}
	return r.takeIn(at, commits[1:])
}

const (
	maxFollowed = 2 * keptCommits
	maxRecent   = 64
)

func (r *replica) takeIn(at *point, commits []commit) error {
	settled := time.Now().Add(settle)
	next, steps := *at, []func(){}
	next.versions, next.recent = maps.Clone(at.versions), slices.Clone(at.recent)
	for _, c := range commits {
		next.seq, next.stamp, next.versions[c.Part] = c.Seq, c.Stamp, c.Version
		if table := r.tables[c.Part]; table != nil {
			apply, err := table.take(c.Keys, c.Vals, false)
			if err != nil {
				return err
			}
			steps = append(steps, apply)
		} else if c.Part == cardsPart {
			next.recent = append(next.recent, c)
		}
	}
	next.recent = slices.Clone(next.recent[max(0, len(next.recent)-maxRecent):])
	r.reach(&next, steps, settled)
	return nil
}

func (r *replica) reach(next *point, steps []func(), settled time.Time) {
	next.mark = stores.Mark{
		Cards:       cardlog.Position(next.era.number(next.versions[cardsPart])),
		Rules:       stores.Epoch(next.era.number(next.versions[rulesPart])),
		Suspensions: next.era.number(next.versions[suspensionsPart]),
	}
	time.Sleep(time.Until(settled))
	r.reaching.Lock()
	defer r.reaching.Unlock()
	for _, apply := range steps {
		apply()
	}
	r.at.Store(next)
}

var oneMoment = pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}

// load reads the tables whole, with the point that they are at.
func (r *replica) load(e era) error {
	ctx, cancel := context.WithTimeout(context.Background(), 3*pg.Patience)
	defer cancel()
	next, steps := &point{era: e}, []func(){}
	err := pgx.BeginTxFunc(ctx, r.reader, oneMoment, func(tx pgx.Tx) error {
		err := tx.QueryRow(ctx, `SELECT seq, stamp, versions FROM dopusk.head`).Scan(&next.seq, &next.stamp, &next.versions)
		for part, table := range r.tables {
			var keys, values [][]byte
			err = cmp.Or(err, tx.QueryRow(ctx, `SELECT array_agg(key), array_agg(value) FROM dopusk.items WHERE part = $1`, part).Scan(&keys, &values))
			apply, fault := table.take(keys, values, true)
			steps, err = append(steps, apply), cmp.Or(err, fault)
		}
		return err
	})
	if err == nil {
		r.reach(next, steps, time.Now().Add(settle))
	}
	return err
}
