package cluster

import (
	"context"
	"fmt"

	"dopusk/server/internal/stores/cluster/blobs"
	"dopusk/server/internal/stores/cluster/pg"
)

// Check finds what would keep [Open] from the database or the files. It writes nothing, and needs no folder.
func Check(o Options) error {
	config, err := pg.Parse(o.Database, o.Password)
	if err != nil {
		return err
	}
	pool, err := config.Open(1)
	if err != nil {
		return err
	}
	defer pool.Close()
	ctx, cancel := context.WithTimeout(context.Background(), startPatience)
	defer cancel()
	_, _, err = reach(ctx, pool, o)
	return err
}

// reach also returns the version of the schema.
func reach(ctx context.Context, pool pg.Pool, o Options) (files *blobs.Place, version int, err error) {
	if version, err = checkDatabase(ctx, pool); err != nil {
		return nil, 0, pool.Unsure(err)
	}
	if version > 0 {
		if err := checkRestore(ctx, pool, o.Restoring); err != nil {
			return nil, 0, err
		}
	}
	if o.Existing {
		if err := checkUsed(ctx, pool, version); err != nil {
			return nil, 0, err
		}
	}
	if files, err = blobs.Reach(ctx, o.Files, o.Scratch, pool); err != nil {
		return nil, 0, fmt.Errorf("--files: %w", err)
	}
	return files, version, nil
}
