// Package auditlog keeps each server's chain of audit records in the database.
//
// A server appends to a spool on its own disk, and ships the lines in bulk, since a row for each decision would cost
// more than the decision. Commands have no spool, and share one chain.
package auditlog

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// Options say whose log it is.
type Options struct {
	Spool string // a server's folder for records on their way; a command has none, and writes them directly
	Name  string
	Log   *slog.Logger

	fileBytes int64 // of a spool's file, for tests
}

// Open needs the schema.
func Open(_ context.Context, pool pg.Pool, o Options) (stores.Audit, error) {
	if o.Spool == "" {
		return &direct{tables: tables{pool}}, nil
	}
	s, err := openServer(tables{pool}, o)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// stampWrites notes when writes had their turn, under the write lock. Their timestamps tell only when they were asked for.
func stampWrites(records []*audit.Record) {
	for _, r := range records {
		if slices.Contains(audit.WriteEvents, r.Event) {
			r.Committed = time.Now().UTC()
		}
	}
}
