package catalog

import (
	"bytes"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/access"
)

// tailLimit balances a single write, which indexes the whole tail, against a merge, which rewrites every card.
const tailLimit = 4096

// A tail indexes the cards that were written since the generation.
type tail struct {
	*segment
	edition  uint64
	text     func() *textIndex
	selected *lastSelected
	replaced []uint32 // the cards of the base that were changed or deleted, in order
	heads    []*head  // for each recent entry
}

func (t *tail) replaces(baseNumber uint32) bool {
	_, found := slices.BinarySearch(t.replaced, baseNumber)
	return found
}

// A head is what indexing takes from a recent entry, kept so that the next write need not work it out again.
type head struct {
	record     []byte
	card       *Card
	classified access.Document
	inBase     bool
	baseNumber uint32
}

// indexTail indexes the recent entries. It takes what it can from the snapshot before, which may be nil.
func (s *Snapshot) indexTail(before *Snapshot) (err error) {
	t := tail{segment: newSegment(), edition: editions.Add(1), selected: new(lastSelected), heads: make([]*head, len(s.recent))}
	for i, e := range s.recent {
		h := before.headOf(e)
		if h == nil {
			if h, err = s.newHead(e); err != nil {
				return err
			}
		}
		if t.heads[i] = h; h.inBase {
			t.replaced = append(t.replaced, h.baseNumber)
		}
		if len(h.record) > 0 {
			t.countGiven(&h.card.Document)
			t.add(h.card.Designation, h.classified)
		}
	}
	t.finish()
	t.text = sync.OnceValue(func() *textIndex {
		words := newWordsBuilder()
		for _, h := range t.heads {
			if len(h.record) > 0 {
				words.add([]byte(h.card.Title))
			}
		}
		return words.finish(trigramsOf(t.names))
	})
	if s.tail = t; s.rows == nil || s.rows.base != s.base {
		s.rows = newRowCache(s.base)
	}
	return nil
}

func (s *Snapshot) headOf(e entry) *head {
	if s != nil {
		if i, found := s.findRecent(e.key); found && bytes.Equal(s.tail.heads[i].record, e.value) {
			return s.tail.heads[i]
		}
	}
	return nil
}

func (s *Snapshot) newHead(e entry) (h *head, err error) {
	h = &head{record: e.value}
	if h.baseNumber, h.inBase = s.base.number(string(e.key)); len(e.value) == 0 {
		return h, nil
	}
	if h.card, err = s.decode(e); err != nil {
		return nil, err
	}
	h.classified = s.model.Classify(h.card.Document)
	return h, nil
}

// Put stores a few cards, all or none, and returns the snapshot that has them.
func (s *Snapshot) Put(cards ...*Card) (*Snapshot, error) {
	changes := make([]entry, len(cards))
	for i, card := range cards {
		changes[i] = entry{[]byte(card.Designation), card.record()}
	}
	return s.write(changes)
}

// Delete removes a card, and returns the snapshot that lacks it.
func (s *Snapshot) Delete(designation string) (*Snapshot, error) {
	return s.write([]entry{{[]byte(designation), []byte{}}})
}

func (s *Snapshot) write(changes []entry) (*Snapshot, error) {
	next := *s
	next.recent = slices.Clone(s.recent)
	for _, e := range changes {
		if i, found := next.findRecent(e.key); found {
			next.recent[i] = e
		} else {
			next.recent = slices.Insert(next.recent, i, e)
		}
	}
	if err := next.indexTail(s); err != nil {
		return nil, err
	}
	if err := checkDefined(s.model, next.tail.given); err != nil {
		return nil, err
	}
	err := s.catalog.db.Update(func(tx *bolt.Tx) error {
		err := s.checkLatest(tx)
		recent := tx.Bucket(recentBucket)
		for i := 0; i < len(changes) && err == nil; i++ {
			err = recent.Put(changes[i].key, changes[i].value)
		}
		if err == nil {
			next.writes, err = recent.NextSequence()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return &next, nil
}

// NeedsMerge reports whether single writes have piled up enough to be worth a [Snapshot.Merge].
func (s *Snapshot) NeedsMerge() bool { return len(s.recent) >= tailLimit }
