// Package cluster keeps a state in PostgreSQL and a store of files, for any number of processes at once.
//
// Each write is one numbered commit. Each process keeps a replica of what answers need, and follows the commits.
// See fresh.go for why no answer is stale.
package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"dopusk/data/requests"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/auditlog"
	"dopusk/server/internal/stores/cluster/blobs"
	"dopusk/server/internal/stores/cluster/pg"
)

// Options say where a shared state is, and who opens it.
type Options struct {
	Database, Password string // a URL, and a password to use in the place of its own
	Files              string // s3://BUCKET/PREFIX, or a folder that all share
	Existing           bool   // refuse with [stores.ErrNoState] a database in which nothing was ever stored

	Spool   string // a server's folder for audit records on their way; a command has none, and writes them directly
	Scratch string
	Name    string // of a server, for the others' status
	Origin  string // the repository and branch of the rules, in any form
	Log     *slog.Logger

	Restoring bool // the state must have no data, and gets a [stores.Restorer]
}

// maxConnections leaves room for the write lock, a long read, an import and the audit log beside the small writes.
const maxConnections = 8

// startPatience is for the first connection and the migration.
const startPatience = time.Minute

// Open makes or migrates the schema. It writes nothing until both the database and the files have been reached.
func Open(o Options) (_ *stores.State, err error) {
	config, err := pg.Parse(o.Database, o.Password)
	if err != nil {
		return nil, err
	}
	r, err := newReplica(config, cmp.Or(o.Log, slog.Default()))
	if err != nil {
		return nil, err
	}
	origin := sha256.Sum256([]byte(o.Origin))
	p := &peers{replica: r, turn: make(chan struct{}, 1), name: o.Name, serves: o.Spool != "", origin: hex.EncodeToString(origin[:16])}
	cards := newCards(r)
	s := &stores.State{
		Peers: p, Cards: cards, Rules: rules{p}, Ledger: newLedger(r.pool),
		Tokens: newTable[auth.Token](r, "tokens"), Passwords: newTable[auth.Password](r, "passwords"),
		Sessions: newTable[auth.Session](r, "sessions"), Suspensions: newTable[auth.Suspension](r, suspensionsPart),
		Requests: newTable[requests.Request](r, "requests"), Reviews: newTable[rounds.Sheet](r, "reviews"),
	}
	if o.Restoring {
		s.Restorer = restorer{cards}
	}
	if err := connect(s, r, o); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func connect(s *stores.State, r *replica, o Options) error {
	ctx, cancel := context.WithTimeout(context.Background(), startPatience)
	defer cancel()
	files, version, err := reach(ctx, r.pool, o)
	if err != nil {
		return err
	}
	if version < schemaVersion {
		if err := migrate(ctx, r.pool); err != nil {
			return r.pool.Unsure(err)
		}
	}
	if s.Blobs, err = files.Open(ctx, r.pool, fenceOf(s), r.log); err != nil {
		return fmt.Errorf("--files: %w", err)
	}
	if s.Audit, err = auditlog.Open(ctx, r.pool, auditlog.Options{Spool: o.Spool, Name: o.Name, Log: r.log}); err != nil {
		return err
	}
	return r.refresh(ctx)
}

// fenceOf makes an empty commit of cards, since each commit names the one that it follows.
func fenceOf(s *stores.State) blobs.Fence {
	return func(ctx context.Context) error {
		unlock, err := s.Peers.Lock(ctx)
		if err != nil {
			return err
		}
		defer unlock()
		return s.Cards.Commit(ctx, s.Peers.Reached().Cards, 0, nil)
	}
}
