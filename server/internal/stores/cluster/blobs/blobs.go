// Package blobs keeps the contents of files in S3 or in a folder that all servers share.
package blobs

import (
	"context"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
	"dopusk/server/internal/stores/embedded"
)

// A Place is a store of files that has been reached.
type Place struct{ dir string }

// Reach writes nothing.
func Reach(_ context.Context, location, _ string) (*Place, error) { return &Place{location}, nil }

// Open needs the schema.
func (p *Place) Open(context.Context, pg.Pool) (stores.Blobs, error) {
	return embedded.TemporaryBlobs(p.dir), nil
}
