package catalog

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"iter"
	"maps"
	"slices"

	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/record"
	"dopusk/internal/cardlog"
)

// A batch within these bounds is not staged: one commit takes all its cards, and holds no other write up for long.
const unstagedCards, unstagedBytes = 256, 1 << 20

// Commit stores what was planned, all of it or none, and returns the snapshot that has it. It returns [ErrStale] if
// anything was written since the batch began. It tells progress how many of the catalog's cards are written.
func (b *Batch) Commit(ctx context.Context, progress func(done, total int)) (*Snapshot, error) {
	all := b.from.Len() + b.added
	err := b.stage(ctx, func(done, total int) { progress(max(all, total)-total+done, max(all, total)) })
	if err != nil {
		return nil, err
	}
	defer b.discard()
	return b.CommitRechecked(ctx)
}

// Stage writes the planned cards to the store, out of sight. It tells progress how many of them it has written.
func (b *Batch) Stage(ctx context.Context, progress func(done, total int)) error {
	if b.planned != nil && b.planned.cards.Len() <= unstagedCards && b.planned.cards.Bytes() <= unstagedBytes {
		return nil
	}
	return b.stage(ctx, progress)
}

func (b *Batch) stage(ctx context.Context, progress func(done, total int)) (err error) {
	if b.planned == nil {
		return errNotPlanned
	}
	const progressBytes = 1 << 20
	cards, done, untold := b.planned.cards, 0, 0
	next := cards.Walk(bitset.Frozen{})
	b.staged, err = b.from.catalog.store.Stage(ctx, func() (cardlog.Entry, error) {
		e, err := next()
		if untold += len(e.Record); untold >= progressBytes || e.Key == nil {
			untold = 0
			progress(done, cards.Len())
		}
		done++
		return e, err
	})
	if err == nil {
		b.from.catalog.indexed.Store(b.staged, b.planned)
	}
	return err
}

func (b *Batch) discard() {
	if b.staged != 0 {
		b.from.catalog.indexed.Delete(b.staged)
		b.from.catalog.store.Discard(b.staged)
	}
}

// Recheck makes the batch ready to follow a later snapshot, and costs what has changed since its last call.
//
// For each planned card that has been written since the batch began, resolve gets the card as it was then, as planned
// and as it is now, and returns what to store. A nil card is one that is not there.
func (b *Batch) Recheck(ctx context.Context, now *Snapshot, resolve func(before, planned, now *Card) (*Card, error)) error {
	if b.planned == nil {
		return errNotPlanned
	}
	suspects, err := b.writtenSinceCheck(ctx)
	if err != nil {
		return err
	}
	findBefore, findNow, readPlanned := b.from.finder(), now.finder(), b.planned.cards.Reader()
	for n := range suspects {
		designation := b.planned.cards.Designation(n)
		before, err1 := findBefore(designation)
		current, err2 := findNow(designation)
		if err := cmp.Or(err1, err2, ctx.Err()); err != nil {
			return err
		}
		if delete(b.resolved, designation); before == current || before != nil && current != nil && before.Equal(current) {
			continue
		}
		e, err := readPlanned(n)
		if err != nil {
			return err
		}
		card, err := record.CardOf(e)
		if err == nil {
			card, err = resolve(before, card, current)
		}
		if err != nil {
			return err
		}
		if card == nil {
			b.resolved[designation] = nil
		} else if resolved := record.Of(card); !bytes.Equal(resolved, e.Record) {
			b.resolved[designation] = resolved
		}
	}
	if b.checked = now; b.staged != 0 {
		b.planned.layOver(now.parts, now.model) // which remembers its work
	}
	return nil
}

// writtenSinceCheck gives the numbers of the planned cards that may have been.
func (b *Batch) writtenSinceCheck(ctx context.Context) (iter.Seq[uint32], error) {
	cards := b.planned.cards
	changes, err := b.from.catalog.store.Since(ctx, b.checked.position)
	if errors.Is(err, ErrStale) || changes.Batches != nil {
		return bitset.Full(cards.Len()).From(0), nil
	}
	var numbers []uint32
	for _, e := range changes.Entries {
		if n, found := cards.Number(string(e.Key)); found {
			numbers = append(numbers, n)
		}
	}
	return slices.Values(numbers), err
}

// CommitRechecked is the short last step of a staged batch. It returns [ErrStale] if anything was written after the
// snapshot of the last Recheck.
func (b *Batch) CommitRechecked(ctx context.Context) (*Snapshot, error) {
	s := b.checked
	entries, err := b.unstagedEntries()
	if err = cmp.Or(err, checkDefined(s.model, b.planned.cards.Given), ctx.Err()); err != nil {
		return nil, err
	}
	next, err := s.commit(ctx, b.staged, entries)
	if err == nil {
		s.catalog.lastBatch.Store(uint64(s.position + 1))
	}
	return next, err
}

// unstagedEntries puts the resolved cards last, so that they count.
func (b *Batch) unstagedEntries() (entries []cardlog.Entry, err error) {
	for next := b.planned.cards.Walk(bitset.Frozen{}); b.staged == 0; {
		e, err := next()
		if err != nil {
			return nil, err
		} else if e.Key == nil {
			break
		}
		entries = append(entries, cardlog.Entry{Key: bytes.Clone(e.Key), Record: bytes.Clone(e.Record)})
	}
	for _, designation := range slices.Sorted(maps.Keys(b.resolved)) {
		e := cardlog.Entry{Key: []byte(designation), Record: b.resolved[designation]}
		card, err := record.CardOf(e)
		if err == nil && card != nil {
			err = b.checked.checkCard(card)
		}
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	return entries, nil
}
