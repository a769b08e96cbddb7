package blobs

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// A card gets a content only in a commit that follows a Keep under the same write lock, and Keep changes the content's stamp.
// A prune notes the stamps, then fences off the commits that are under way, and then reads the cards. It deletes a row only
// if the stamp is as it was. So of each Keep:
//
//   - one before the note has its card read, or its commit refused;
//   - one after the note saves the row, or finds it gone and fails.
//
// No name is used again once its row is gone, so the deletion in the place may come at any later time. None of this
// depends on a clock, or on who is paused. And a prune deletes only names that this database gave out.

// pageRows is how many contents one statement reads or deletes.
const pageRows = 5000

// A candidate is a content that no upload had open.
type candidate struct {
	Hash  string
	Stamp uuid.UUID
}

func (s *store) Unused(ctx context.Context, findUsed func() (func(string) bool, error), remove bool) (int, error) {
	if remove {
		if err := s.checkMayPrune(ctx); err != nil {
			return 0, err
		}
	}
	candidates, err := s.unclaimed(ctx)
	if err == nil && remove && len(candidates) > 0 {
		err = s.fence(ctx)
	}
	if err != nil {
		return 0, err
	}
	isUsed, err := findUsed()
	if err != nil {
		return 0, err
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return isUsed(c.Hash) })
	if !remove {
		return s.onUnchanged(ctx, candidates, `SELECT FROM dopusk.blobs WHERE (hash, stamp) IN (`+givenSQL+`)`)
	}
	if len(candidates) > 0 {
		if err := s.awaitHolds(ctx); err != nil {
			return 0, err
		}
	}
	removed, err := s.onUnchanged(ctx, candidates, `WITH gone AS (
			DELETE FROM dopusk.blobs b USING (`+givenSQL+`) given WHERE b.hash = given.hash AND b.stamp = given.stamp RETURNING b.hash, suffix
		)
		INSERT INTO dopusk.blob_trash SELECT * FROM gone`)
	if err != nil {
		return removed, err
	}
	s.sweep()
	return removed, s.emptyTrash(ctx)
}

func (s *store) unclaimed(ctx context.Context) (all []candidate, err error) {
	if _, err := s.exec(ctx, `DELETE FROM dopusk.blob_claims WHERE renewed < now() - $1::interval`, lapseAfter); err != nil {
		return nil, err
	}
	for after := ""; ; after = all[len(all)-1].Hash {
		page, err := query(ctx, s.pool, pgx.RowToStructByPos[candidate], `SELECT hash, stamp FROM dopusk.blobs
			WHERE hash > $1 AND hash NOT IN (SELECT hash FROM dopusk.blob_claims WHERE hash IS NOT NULL) ORDER BY hash LIMIT $2`, after, pageRows)
		if all = append(all, page...); len(page) < pageRows {
			return all, err
		}
	}
}

// awaitHolds waits only for those that are there now. A later one is for cards that have none of the unused contents.
func (s *store) awaitHolds(ctx context.Context) error {
	const live = `SELECT id FROM dopusk.blob_claims WHERE hash IS NULL AND renewed >= now() - $1::interval`
	holds, err := query(ctx, s.pool, pgx.RowTo[[16]byte], live, lapseAfter)
	for len(holds) > 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(200 * time.Millisecond):
		}
		holds, err = query(ctx, s.pool, pgx.RowTo[[16]byte], live+` AND id = ANY ($2)`, lapseAfter, holds)
	}
	return err
}

const givenSQL = `SELECT * FROM unnest($1::text[], $2::uuid[]) AS given (hash, stamp)`

// onUnchanged runs a statement with givenSQL in it, and counts its rows.
func (s *store) onUnchanged(ctx context.Context, candidates []candidate, sql string) (count int, err error) {
	for page := range slices.Chunk(candidates, pageRows) {
		var hashes []string
		var stamps [][16]byte
		for _, c := range page {
			hashes, stamps = append(hashes, c.Hash), append(stamps, c.Stamp)
		}
		rows, err := s.exec(ctx, sql, hashes, stamps)
		if count += int(rows); err != nil {
			return count, err
		}
	}
	return count, nil
}

// emptyTrash also ends the work of a prune that was killed.
func (s *store) emptyTrash(ctx context.Context) error {
	for {
		page, err := query(ctx, s.pool, pgx.RowToStructByPos[struct{ Hash, Suffix string }], `SELECT hash, suffix FROM dopusk.blob_trash LIMIT $1`, pageRows)
		if len(page) == 0 {
			return err
		}
		var hashes, suffixes []string
		for _, gone := range page {
			if err := s.remove(ctx, nameOf(gone.Hash, gone.Suffix)); err != nil {
				return unsure(err)
			}
			hashes, suffixes = append(hashes, gone.Hash), append(suffixes, gone.Suffix)
		}
		if _, err := s.exec(ctx, `DELETE FROM dopusk.blob_trash WHERE (hash, suffix) IN (SELECT * FROM unnest($1::text[], $2::text[]))`, hashes, suffixes); err != nil {
			return err
		}
	}
}
