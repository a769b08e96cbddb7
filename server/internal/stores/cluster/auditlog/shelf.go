package auditlog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
)

// searchPatience bounds one page of a search, which may have to look at every summary.
const searchPatience = 2 * time.Minute

// A shelf is the chains at one moment. It holds no connection: it has the pieces, and blocks never change.
type shelf struct {
	tables
	chains []audit.Chain
	names  []string
	sealed []uint64      // by chain
	tails  []audit.Block // of the pieces
}

func (t tables) Read() (stores.AuditReader, error) {
	s, err := t.snapshot(context.Background())
	if err != nil {
		return nil, err
	}
	return audit.Reader{Shelf: s}, nil
}

func (t tables) snapshot(ctx context.Context) (*shelf, error) {
	type row struct {
		Name        string
		Seq, Sealed uint64
		Hash        *string
		Pieces      [][]byte
	}
	var found []row
	err := t.pool.Quickly(ctx, func(ctx context.Context) (err error) {
		rows, _ := t.pool.Query(ctx, `SELECT name, seq, sealed, hash,
			ARRAY(SELECT lines FROM dopusk.audit_pieces WHERE chain = name AND first > sealed ORDER BY first)
			FROM dopusk.audit_chains WHERE length > 0 OR seq > 0 ORDER BY name`)
		found, err = pgx.CollectRows(rows, pgx.RowToStructByPos[row])
		return err
	})
	s := &shelf{tables: t}
	for _, r := range found {
		chain := audit.Chain{Name: r.Name, Head: audit.Head{Seq: r.Seq}, HasHead: r.Hash != nil}
		if chain.HasHead {
			chain.Head.Hash = *r.Hash
		}
		s.chains, s.names, s.sealed = append(s.chains, chain), append(s.names, r.Name), append(s.sealed, r.Sealed)
		if len(r.Pieces) > 0 {
			tail := blockAt(r.Name, r.Sealed+1, slices.Concat(r.Pieces...)) // frames of Zstandard may follow each other
			lines, err := tail.Lines()
			if tail.Lines = func() ([]byte, error) { return lines, err }; err != nil {
				lines = []byte("?") // which passes every search, so that each tells of the damage
			}
			tail.Summary = audit.Summarize(lines)
			s.tails = append(s.tails, tail)
		}
	}
	return s, err
}

func blockAt(chain string, first uint64, packed []byte) audit.Block {
	return audit.Block{Chain: chain, First: first, Path: chain, Number: int(first), Lines: func() ([]byte, error) { return unpack(chain, first, packed, nil) }}
}

func (s *shelf) Chains() []audit.Chain { return s.chains }

func (s *shelf) Scan(ctx context.Context, chain string) iter.Seq2[audit.Block, error] {
	return s.Search(ctx, audit.Search{Sieve: new(audit.Filter).Sieve(), Chain: chain, UpTo: math.MaxInt64})
}

func (s *shelf) Search(ctx context.Context, search audit.Search) iter.Seq2[audit.Block, error] {
	return func(yield func(audit.Block, error) bool) {
		tails := slices.DeleteFunc(slices.Clone(s.tails), func(b audit.Block) bool { return !search.Picks(b) })
		slices.SortFunc(tails, search.Compare)
		var last *audit.Block
		for size := 2; ; size = min(2*size, 16) { // a page of the portal seldom needs more than one
			blocks, err := s.page(ctx, search, last, size)
			if err != nil {
				yield(audit.Block{}, err)
				return
			}
			isLast := len(blocks) < size
			if !isLast {
				last = new(blocks[size-1])
			}
			for len(tails) > 0 && (isLast || search.Compare(tails[0], *last) <= 0) {
				blocks, tails = append(blocks, tails[0]), tails[1:]
			}
			slices.SortStableFunc(blocks, search.Compare)
			for _, block := range blocks {
				if !yield(block, nil) {
					return
				}
			}
			if isLast {
				return
			}
		}
	}
}

// page returns the blocks that come after the last one.
func (s *shelf) page(ctx context.Context, search audit.Search, last *audit.Block, size int) ([]audit.Block, error) {
	sql, args := s.pageSQL(search, last, size)
	bounded, cancel := context.WithTimeout(ctx, searchPatience)
	defer cancel()
	rows, _ := s.pool.Query(bounded, sql, args...)
	blocks, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (audit.Block, error) {
		var b audit.Block
		var packed []byte
		err := row.Scan(&b.Chain, &b.First, &b.Oldest, &b.Newest, &packed)
		block := blockAt(b.Chain, b.First, packed)
		block.Summary = b.Summary
		return block, err
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return blocks, s.pool.Unsure(err)
}

func (s *shelf) pageSQL(search audit.Search, last *audit.Block, size int) (sql string, args []any) {
	arg := func(value any) string {
		args = append(args, value)
		return "$" + strconv.Itoa(len(args))
	}
	where := []string{
		fmt.Sprintf("first <= (%s::bigint[])[array_position(%s::text[], chain)]", arg(s.sealed), arg(s.names)),
		"newest >= " + arg(search.From), "oldest <= " + arg(search.To),
	}
	for _, keys := range search.Keys {
		var tests []string
		for _, key := range keys {
			tests = append(tests, fmt.Sprintf("words[1 + %s %% cardinality(words)] & %[2]s::bigint = %[2]s", arg(key.Word()), arg(key.Bits())))
		}
		where = append(where, "("+strings.Join(tests, " OR ")+")")
	}
	column, value, beyond, way := "first", func() any { return last.First }, ">", "ASC"
	switch {
	case !search.ByTime:
		where = append(where, "chain = "+arg(search.Chain), "first <= "+arg(search.UpTo))
	case search.Backward:
		column, value = "newest", func() any { return last.Newest }
	default:
		column, value = "oldest", func() any { return last.Oldest }
	}
	if search.Backward {
		beyond, way = "<", "DESC"
	}
	if last != nil {
		where = append(where, fmt.Sprintf("%[1]s %[2]s= %[3]s AND (%[1]s, chain, first) %[2]s (%[3]s, %[4]s, %[5]s)", column, beyond, arg(value()), arg(last.Chain), arg(last.First)))
	}
	return fmt.Sprintf("SELECT chain, first, oldest, newest, lines FROM dopusk.audit_blocks WHERE %[1]s ORDER BY %[2]s %[3]s, chain %[3]s, first %[3]s LIMIT %[4]d",
		strings.Join(where, " AND "), column, way, size), args
}

func (s *shelf) Files(visit func(name string, content io.Reader) error) error {
	for _, chain := range s.chains {
		content, to := io.Pipe()
		go func() { to.CloseWithError(s.write(to, chain.Name)) }()
		if err := errors.Join(visit(chain.FileName(), content), content.Close()); err != nil {
			return err
		}
		if err := chain.HeadFile(visit); err != nil {
			return err
		}
	}
	return nil
}

func (s *shelf) write(to io.Writer, chain string) error {
	for block, err := range s.Scan(context.Background(), chain) {
		var lines []byte
		if err == nil {
			lines, err = block.Lines()
		}
		if err == nil {
			_, err = to.Write(lines)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
