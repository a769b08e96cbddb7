package auditlog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"dopusk/server/internal/audit"
)

var errTaken = errors.New("the chain goes on otherwise in the database")

// A shipper moves one chain from its spool to the database. Only tidy may be called beside another method.
type shipper struct {
	tables
	chain string
	spool audit.Spool

	surveyed bool       // the next two are known
	head     audit.Head // in the database
	next     audit.Mark // what follows that in the spool

	loose, looseBytes atomic.Uint64 // in pieces
}

func (s *shipper) hasShipped(end audit.Mark) bool { return s.surveyed && !s.next.Before(end) }

// ship sends the lines that the database lacks. With check, it makes sure of that even if none are new.
func (s *shipper) ship(ctx context.Context, check bool) error {
	for end := s.spool.End(); ; check = true {
		if check || !s.surveyed {
			if err := s.survey(ctx, end); err != nil {
				return err
			}
		}
		// The head moves by itself if the database went back, or took lines and its answer was lost.
		if err := s.send(ctx, end); !errors.Is(err, errMoved) {
			return err
		}
	}
}

// survey finds where the database's chain ends in the spool.
func (s *shipper) survey(ctx context.Context, end audit.Mark) error {
	there, err := s.tipOf(ctx, s.chain)
	if err != nil || s.surveyed && there.Head == s.head {
		return err
	}
	s.surveyed = false
	next, follows, err := s.spool.After(there.Head, end)
	if err != nil {
		return err
	} else if !follows {
		return errTaken
	}
	s.surveyed, s.head, s.next = true, there.Head, next
	s.loose.Store(there.loose)
	return nil
}

func (s *shipper) send(ctx context.Context, end audit.Mark) error {
	for lines, err := range s.spool.Between(s.next, end) {
		if err != nil {
			return fmt.Errorf("the audit log cannot be read: %w", err)
		}
		// Behind a piece these would be one too. Pieces have no index, so they must not pile up until the next tidying.
		if s.looseBytes.Load()+uint64(len(lines.Text)) >= audit.BlockBytes {
			if err := s.tidy(ctx, 1); err != nil {
				return err
			}
		}
		there, err := s.extend(ctx, s.chain, s.head, lines.Text)
		if err != nil {
			return err
		}
		if s.head = there.Head; !s.next.InFileOf(lines.End) {
			_ = s.spool.Forget(lines.End) // the next file tries again
		}
		s.next = lines.End
		if s.loose.Store(there.loose); there.loose > 0 {
			s.looseBytes.Add(uint64(len(lines.Text)))
		}
	}
	s.next = end
	return nil
}

// tidy makes blocks of the pieces, if they have that many lines or are large.
func (s *shipper) tidy(ctx context.Context, lines uint64) error {
	loose := s.loose.Load()
	if loose < lines && s.looseBytes.Load() < blockBytes {
		return nil
	}
	err := s.seal(ctx, s.chain)
	if err == nil {
		s.loose.CompareAndSwap(loose, 0)
		s.looseBytes.Store(0)
	}
	return err
}

// handOver appends to another spool the records that the database's chain lacks.
func (s *shipper) handOver(ctx context.Context, to audit.Spool) error {
	period, err := s.spool.Period()
	if err != nil {
		return err
	}
	shelf, err := s.snapshot(ctx)
	if err != nil {
		return err
	}
	kept := map[string]bool{}
	for block, err := range shelf.Search(ctx, audit.Search{Sieve: period, Chain: s.chain, UpTo: math.MaxInt64}) {
		if err != nil {
			return err
		}
		lines, err := block.Lines()
		if err != nil {
			return err
		}
		for line := range bytes.Lines(lines) {
			kept[audit.HeadOf(line, audit.Head{}).Hash] = true
		}
	}
	return to.Adopt(s.spool, kept, "the chain "+s.chain+" goes on otherwise in the database, so this server's records go on here")
}
