package blobs

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"dopusk/data/files"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/cluster/pg"
)

type upload struct {
	store        *store
	hash, suffix string
	size         int64
	release      func()
	maker        uuid.UUID // its claim, if it made the content's row and has not tried to keep it
}

// Stage makes the whole transfer, so that Keep is quick. The content goes by this machine's disk, since its name has its hash.
func (s *store) Stage(ctx context.Context, content io.Reader) (_ stores.Upload, err error) {
	if err := s.ready(ctx); err != nil {
		return nil, err
	}
	temp, err := os.CreateTemp(s.scratch, "file")
	if err != nil {
		return nil, err
	}
	defer os.Remove(temp.Name())
	defer temp.Close()
	u := &upload{store: s}
	if u.hash, u.size, err = files.Hash(io.TeeReader(content, temp)); err != nil {
		return nil, err
	}
	claim, suffix := uuid.New(), newSuffix()
	suffixes, err := query(ctx, s.pool, pgx.RowTo[string], `WITH claimed AS (INSERT INTO dopusk.blob_claims (id, hash) VALUES ($1, $2))
		INSERT INTO dopusk.blobs VALUES ($2, $3, false, $1) ON CONFLICT (hash) DO UPDATE SET stamp = excluded.stamp RETURNING suffix`,
		claim, u.hash, suffix)
	if err != nil {
		return nil, err
	}
	u.suffix, u.release = suffixes[0], s.renew(claim)
	if u.suffix == suffix {
		u.maker = claim
	}
	if err := s.put(ctx, nameOf(u.hash, u.suffix), temp, u.size); err != nil {
		u.release() // the transfer may yet end, so its row stays for a prune
		return nil, unsure(err)
	}
	return u, nil
}

func (u *upload) Hash() string { return u.hash }
func (u *upload) Size() int64  { return u.size }

// Close takes a refused content away, unless another upload has staged it too. What it cannot remove is left to a prune.
func (u *upload) Close() {
	defer u.release()
	if u.maker == uuid.Nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), pg.Patience)
	defer cancel()
	gone, _ := u.store.exec(ctx, `WITH gone AS (DELETE FROM dopusk.blobs WHERE hash = $1 AND stamp = $2 AND NOT kept RETURNING hash, suffix)
		INSERT INTO dopusk.blob_trash SELECT * FROM gone`, u.hash, u.maker)
	if u.maker = uuid.Nil; gone > 0 && u.store.remove(ctx, nameOf(u.hash, u.suffix)) == nil {
		_, _ = u.store.exec(ctx, `DELETE FROM dopusk.blob_trash WHERE hash = $1 AND suffix = $2`, u.hash, u.suffix)
	}
}

var errPruned = outage{errors.New("the upload stood still for so long that a prune removed its content: send it again")}

// Keep puts a name that was pruned back in the trash, because the transfer may have ended after its deletion.
func (u *upload) Keep(ctx context.Context) error {
	u.maker = uuid.Nil
	pruned, err := u.store.exec(ctx, `WITH kept AS (
			UPDATE dopusk.blobs SET kept = true, stamp = gen_random_uuid() WHERE hash = $1 AND suffix = $2 RETURNING hash
		)
		INSERT INTO dopusk.blob_trash SELECT $1, $2 WHERE NOT EXISTS (SELECT FROM kept)
		ON CONFLICT (hash, suffix) DO UPDATE SET suffix = excluded.suffix`, u.hash, u.suffix)
	if pruned > 0 {
		return errPruned
	}
	return err
}
