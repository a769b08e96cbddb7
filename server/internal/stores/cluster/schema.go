package cluster

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"strconv"

	"github.com/jackc/pgx/v5"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

// Each folder of schema is one version, and its files lead there from the version before.
//
//go:embed schema
var migrations embed.FS

const schemaVersion = 2

// The keys of advisory locks. The high half spells "dopu".
const migrationLock, writeLock = 0x646f7075_00000001, 0x646f7075_00000002

func errNewerSchema(version int) error {
	return fmt.Errorf("the database has version %d of the schema dopusk, and this dopusk knows version %d: use the newer dopusk that wrote it", version, schemaVersion)
}

// checkDatabase writes nothing. It returns the version of the schema, which is 0 if there is none.
func checkDatabase(ctx context.Context, db interface {
	QueryRow(context.Context, string, ...any) pgx.Row
},
) (version int, err error) {
	var release int
	var encoding string
	var exists bool
	err = db.QueryRow(ctx, `SELECT current_setting('server_version_num')::int, current_setting('server_encoding'),
		EXISTS (SELECT FROM pg_tables WHERE schemaname = 'dopusk' AND tablename = 'head')`).Scan(&release, &encoding, &exists)
	switch {
	case err != nil:
	case release < 150000:
		err = fmt.Errorf("it is PostgreSQL %d, and dopusk needs 15 or later", release/10000)
	case encoding != "UTF8":
		err = fmt.Errorf("it has the encoding %s, and dopusk needs UTF8", encoding)
	case exists:
		err = db.QueryRow(ctx, `SELECT schema FROM dopusk.head`).Scan(&version)
	}
	if err == nil && version > schemaVersion {
		err = errNewerSchema(version)
	}
	return version, err
}

// checkUsed also refuses a schema that a command has made before it failed.
func checkUsed(ctx context.Context, pool pg.Pool, version int) error {
	var isUsed bool
	if version > 0 {
		if err := pool.QueryRow(ctx, `SELECT seq > 0 FROM dopusk.head`).Scan(&isUsed); err != nil {
			return pool.Unsure(err)
		}
	}
	if !isUsed {
		return fmt.Errorf("%w in the database %q", stores.ErrNoState, pool.Config().ConnConfig.Database)
	}
	return nil
}

// migrate is one transaction, and of two processes that start at once the second finds nothing to do.
func migrate(ctx context.Context, pool pg.Pool) error {
	return pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, fmt.Sprintf("%s; SELECT pg_advisory_xact_lock(%d)", pg.GiveUpIfStalled, migrationLock)); err != nil {
			return err
		}
		version, err := checkDatabase(ctx, tx)
		for ; err == nil && version < schemaVersion; version++ {
			err = migrateTo(ctx, tx, version+1)
		}
		return err
	})
}

func migrateTo(ctx context.Context, tx pgx.Tx, version int) error {
	names, _ := fs.Glob(migrations, "schema/"+strconv.Itoa(version)+"/*.sql") // the pattern is sound
	for _, name := range names {
		script, err := migrations.ReadFile(name)
		if err == nil {
			_, err = tx.Exec(ctx, string(script))
		}
		if err != nil {
			return errors.Join(fmt.Errorf("the schema dopusk cannot be brought to version %d", version), err)
		}
	}
	_, err := tx.Exec(ctx, `UPDATE dopusk.head SET schema = $1`, version)
	return err
}
