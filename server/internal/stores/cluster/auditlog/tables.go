package auditlog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/klauspost/compress/zstd"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores/cluster/pg"
)

// So many lines, or bytes, are worth a block and a summary. Fewer wait as pieces, which every reader reads.
const blockLines, blockBytes = 256, audit.BlockBytes / 4

// The options are sound, so neither can fail.
var (
	packer = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(2), zstd.WithWindowSize(audit.BlockBytes))
		return e
	})
	unpacker = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(1<<30))
		return d
	})
)

func pack(lines []byte) []byte { return packer().EncodeAll(lines, make([]byte, 0, len(lines)/4)) }

func unpack(chain string, first uint64, packed, to []byte) ([]byte, error) {
	lines, err := unpacker().DecodeAll(packed, to)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: the audit records from here on were damaged in the database: %w", chain, first, err)
	}
	return lines, nil
}

type tables struct{ pool pg.Pool }

// A tip is how a chain ends in the database.
type tip struct {
	audit.Head
	loose uint64 // lines in pieces
}

// tipOf is zero for a chain that is not there.
func (t tables) tipOf(ctx context.Context, chain string) (end tip, err error) {
	err = t.pool.Quickly(ctx, func(ctx context.Context) error {
		err := t.pool.QueryRow(ctx, `SELECT seq, coalesce(hash, ''), length - sealed FROM dopusk.audit_chains WHERE name = $1`, chain).
			Scan(&end.Seq, &end.Hash, &end.loose)
		if errors.Is(err, pgx.ErrNoRows) {
			return nil
		}
		return err
	})
	return end, err
}

// extendSQL makes a block of lines that have a summary, unless pieces come before them.
const extendSQL = `WITH moved AS (
	UPDATE dopusk.audit_chains SET seq = $4, hash = $5, length = length + $6,
		sealed = CASE WHEN sealed = length AND $10::bigint[] IS NOT NULL THEN length + $6 ELSE sealed END
	WHERE name = $1 AND seq = $2 AND coalesce(hash, '') = $3
	RETURNING length - $6 + 1 AS first, length - sealed AS loose
), block AS (
	INSERT INTO dopusk.audit_blocks SELECT $1, first, $8, $9, $10, $7 FROM moved WHERE loose = 0
), piece AS (
	INSERT INTO dopusk.audit_pieces SELECT $1, first, $7 FROM moved WHERE loose > 0
)
SELECT loose FROM moved`

var errMoved = errors.New("the chain does not end where it did")

// extend adds the lines if the chain ends at the head, in one round trip, and else returns errMoved.
func (t tables) extend(ctx context.Context, chain string, head audit.Head, lines []byte) (end tip, err error) {
	end.Head = audit.HeadOf(lines, head)
	s := audit.Summary{Count: uint64(bytes.Count(lines, []byte("\n")))}
	if s.Count >= blockLines || len(lines) >= blockBytes {
		s = audit.Summarize(lines)
	}
	packed := pack(lines)
	var outcome error
	err = t.pool.Quickly(ctx, func(ctx context.Context) error {
		if head.Seq == 0 {
			if _, err := t.pool.Exec(ctx, `INSERT INTO dopusk.audit_chains (name) VALUES ($1) ON CONFLICT DO NOTHING`, chain); err != nil {
				return err
			}
		}
		err := t.pool.QueryRow(ctx, extendSQL, chain, head.Seq, head.Hash, end.Seq, end.Hash, s.Count, packed, s.Oldest, s.Newest, s.Words).Scan(&end.loose)
		if errors.Is(err, pgx.ErrNoRows) {
			outcome, err = errMoved, nil
		}
		return err
	})
	return end, errors.Join(err, outcome)
}

// sealSQL does nothing if another process was first, or if the database has gone back and has other lines there.
const sealSQL = `WITH moved AS (
	UPDATE dopusk.audit_chains SET sealed = sealed + $3 WHERE name = $1 AND sealed = $2::bigint - 1
		AND EXISTS (SELECT FROM dopusk.audit_pieces WHERE chain = $1 AND first = $8 AND lines = $9)
	RETURNING sealed
), gone AS (
	DELETE FROM dopusk.audit_pieces WHERE chain = $1 AND first BETWEEN $2 AND (SELECT sealed FROM moved)
)
INSERT INTO dopusk.audit_blocks SELECT $1, $2, $4, $5, $6, $7 FROM moved`

type piece struct {
	First uint64
	Lines []byte
}

// seal turns a chain's pieces into blocks.
func (t tables) seal(ctx context.Context, chain string) error {
	var pieces []piece
	err := t.pool.Quickly(ctx, func(ctx context.Context) (err error) {
		rows, _ := t.pool.Query(ctx, `SELECT first, lines FROM dopusk.audit_pieces
			WHERE chain = $1 AND first > (SELECT sealed FROM dopusk.audit_chains WHERE name = $1) ORDER BY first LIMIT 1000`, chain)
		pieces, err = pgx.CollectRows(rows, pgx.RowToStructByPos[piece])
		return err
	})
	for err == nil && len(pieces) > 0 {
		var lines []byte
		var last piece
		first := pieces[0].First
		for ; len(pieces) > 0 && len(lines) < audit.BlockBytes; pieces = pieces[1:] {
			last = pieces[0]
			if lines, err = unpack(chain, last.First, last.Lines, lines); err != nil {
				return err
			}
		}
		s, packed := audit.Summarize(lines), pack(lines)
		err = t.pool.Quickly(ctx, func(ctx context.Context) error {
			_, err := t.pool.Exec(ctx, sealSQL, chain, first, s.Count, s.Oldest, s.Newest, s.Words, packed, last.First, last.Lines)
			return err
		})
	}
	return err
}
