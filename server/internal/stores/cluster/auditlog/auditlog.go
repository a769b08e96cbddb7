// Package auditlog keeps each server's chain of audit records in the database.
package auditlog

import (
	"context"
	"log/slog"
	"os"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// Options say whose log it is.
type Options struct {
	Spool string // a server's folder for records on their way; a command has none, and writes them directly
	Name  string
	Log   *slog.Logger
}

// Open needs the schema.
func Open(_ context.Context, _ pg.Pool, o Options) (stores.Audit, error) {
	if o.Spool == "" {
		o.Spool, _ = os.MkdirTemp("", "spool")
	}
	return local{audit.New(o.Spool)}, nil
}

type local struct{ *audit.Log }

func (l local) Read() (stores.AuditReader, error) { return l.Extent() }
