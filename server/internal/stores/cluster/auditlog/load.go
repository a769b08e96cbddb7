package auditlog

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/jackc/pgx/v5"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores/cluster/pg"
)

// LoadIn adds a folder's chains in a transaction of the pool, but for those that the database has.
// It takes the lines as they are, so that a damaged chain stays damaged.
func LoadIn(ctx context.Context, pool pg.Pool, tx pgx.Tx, dir string) error {
	folder, err := audit.New(dir).Read()
	if err != nil {
		return err
	}
	for _, chain := range folder.Chains() {
		if err := (tables{pool}).loadChain(ctx, tx, folder, chain); err != nil {
			return err
		}
	}
	return nil
}

func (t tables) loadChain(ctx context.Context, tx pgx.Tx, folder audit.Shelf, chain audit.Chain) error {
	name, err := t.claim(ctx, tx, chain)
	if err != nil || name == "" {
		return err
	}
	var length uint64
	for block, err := range folder.Scan(ctx, chain.Name) {
		var lines []byte
		if err == nil {
			lines, err = block.Lines()
		}
		if err != nil {
			return err
		}
		s := audit.Summarize(lines)
		if err := t.exec(ctx, tx, `INSERT INTO dopusk.audit_blocks VALUES ($1, $2, $3, $4, $5, $6)`, name, length+1, s.Oldest, s.Newest, s.Words, pack(lines)); err != nil {
			return err
		}
		length += s.Count
	}
	return t.exec(ctx, tx, `UPDATE dopusk.audit_chains SET length = $2, sealed = $2 WHERE name = $1`, name, length)
}

// claim returns the chain's name in the database, which is another if its own is taken, or nothing if the chain is there.
func (t tables) claim(ctx context.Context, tx pgx.Tx, chain audit.Chain) (name string, err error) {
	var hash *string
	if chain.HasHead {
		hash = &chain.Head.Hash
	}
	sum := sha256.Sum256([]byte(chain.Head.Hash))
	other := fmt.Sprintf("%.80s-%x", cmp.Or(chain.Name, "folder"), sum[:6])
	err = t.pool.Quickly(ctx, func(ctx context.Context) error {
		return tx.QueryRow(ctx, `WITH made AS (
			INSERT INTO dopusk.audit_chains (name, seq, hash)
			SELECT CASE WHEN EXISTS (SELECT FROM dopusk.audit_chains WHERE name = $1) THEN $2 ELSE $1 END, $3, $4
			WHERE NOT EXISTS (SELECT FROM dopusk.audit_chains WHERE name IN ($1, $2) AND seq = $3 AND hash IS NOT DISTINCT FROM $4)
			RETURNING name
		) SELECT coalesce((SELECT name FROM made), '')`, cmp.Or(chain.Name, other), other, chain.Head.Seq, hash).Scan(&name)
	})
	return name, err
}

func (t tables) exec(ctx context.Context, tx pgx.Tx, sql string, args ...any) error {
	return t.pool.Quickly(ctx, func(ctx context.Context) error {
		_, err := tx.Exec(ctx, sql, args...)
		return err
	})
}
