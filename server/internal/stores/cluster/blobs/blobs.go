// Package blobs keeps the contents of files in S3 or in a folder that all servers share.
//
// The database says which contents there are, and under which names. See prune.go for why no card loses its content.
package blobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/data/files"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

type store struct {
	*Place
	pool   pg.Pool
	fence  Fence
	isOurs atomic.Bool               // the place has been seen with this database's marker
	failed atomic.Pointer[time.Time] // when a claim last could not be released
}

// nameOf is where a content lies in the place.
func nameOf(hash, suffix string) string { return files.PathOf(hash) + "." + suffix }

func (s *store) exec(ctx context.Context, sql string, args ...any) (rows int64, err error) {
	err = s.pool.Quickly(ctx, func(ctx context.Context) error {
		tag, err := s.pool.Exec(ctx, sql, args...)
		rows = tag.RowsAffected()
		return err
	})
	return rows, err
}

func query[T any](ctx context.Context, pool pg.Pool, row pgx.RowToFunc[T], sql string, args ...any) (all []T, err error) {
	err = pool.Quickly(ctx, func(ctx context.Context) error {
		rows, _ := pool.Query(ctx, sql, args...) // collecting tells of an error
		all, err = pgx.CollectRows(rows, row)
		return err
	})
	return all, err
}

func (s *store) Open(ctx context.Context, hash string, size int64) (stores.Blob, error) {
	blob, _, err := s.find(ctx, hash, size)
	return blob, err
}

// find also returns the content's address, for errors.
func (s *store) find(ctx context.Context, hash string, size int64) (_ stores.Blob, address string, err error) {
	if err := s.ready(ctx); err != nil {
		return nil, "", err
	}
	suffixes, err := query(ctx, s.pool, pgx.RowTo[string], `SELECT suffix FROM dopusk.blobs WHERE hash = $1 AND kept`, hash)
	if err != nil {
		return nil, "", err
	} else if len(suffixes) == 0 {
		return nil, "", lost("the content %s is missing", hash)
	}
	name := nameOf(hash, suffixes[0])
	address = s.location + "/" + name
	blob, found, err := s.open(ctx, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err := s.checkOurs(ctx); err != nil { // a folder that is not mounted has lost nothing
			return nil, "", unsure(err)
		}
		return nil, "", lost("%s is missing", address)
	case err != nil:
		return nil, "", unsure(err)
	case found != size:
		return nil, "", errors.Join(lost("%s is damaged: it has %d bytes, and should have %d", address, found, size), blob.Close())
	}
	return blob, address, nil
}

func (s *store) Copy(ctx context.Context, to io.Writer, hash string, size int64) error {
	blob, address, err := s.find(ctx, hash, size)
	if err != nil {
		return err
	}
	defer blob.Close()
	found, _, err := files.Hash(io.TeeReader(blob, to))
	if err == nil && found != hash {
		return lost("%s is damaged: its content does not have its hash", address)
	}
	return err
}

// unsure is for a failure of the place, which says nothing of any content.
func unsure(err error) error {
	if err == nil || errors.Is(err, stores.ErrUnsure) || errors.Is(err, context.Canceled) {
		return err
	}
	return outage{fmt.Errorf("the files cannot be used: %w", err)}
}

type outage struct{ error }

func (o outage) Unwrap() []error { return []error{stores.ErrUnsure, o.error} }

// lost returns a [files.ErrLost] whose text says how that shows.
func lost(format string, args ...any) error { return loss(fmt.Sprintf(format, args...)) }

type loss string

func (l loss) Error() string { return string(l) }
func (loss) Unwrap() error   { return files.ErrLost }
