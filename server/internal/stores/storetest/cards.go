package storetest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"dopusk/internal/cardlog"
)

// records are what a store should hold, by designation.
type records map[string]string

func (r records) entries() (entries []cardlog.Entry) {
	for _, key := range slices.Sorted(maps.Keys(r)) {
		entries = append(entries, cardlog.Entry{Key: []byte(key), Record: []byte(r[key])})
	}
	return entries
}

func (r records) sequence() func() (cardlog.Entry, error) {
	left := r.entries()
	return func() (e cardlog.Entry, _ error) {
		if len(left) > 0 {
			e, left = left[0], left[1:]
		}
		return e, nil
	}
}

func (r records) with(changes ...records) records {
	next := records{}
	for _, more := range append([]records{r}, changes...) {
		maps.Copy(next, more)
	}
	maps.DeleteFunc(next, func(_, record string) bool { return record == "" })
	return next
}

// recordOf writes a card with only a label, a title and products, as every release has.
func recordOf(key, label, title string, products ...string) string {
	text := func(to []byte, s string) []byte { return append(binary.AppendUvarint(to, uint64(len(s))), s...) }
	members := append(text(append(text(nil, label), 0, 0, 0), title), byte(len(products)))
	for _, product := range products {
		members = text(members, product)
	}
	return string(binary.BigEndian.AppendUint32(members, crc32.Checksum(append([]byte(key), members...), crc32.MakeTable(crc32.Castagnoli))))
}

// bulk returns cards of 20 KB, so that a hundred take several steps of a long job.
func bulk(count int, letter string) records {
	r := records{}
	for i := range count {
		key := fmt.Sprintf("D%03d", i)
		r[key] = recordOf(key, "open", strings.Repeat(letter, 20_000))
	}
	return r
}

func (f *fixture) position() (at cardlog.Position) {
	f.must(f.Cards.Read(f.Context(), func(r cardlog.Reader) error {
		at = r.Position()
		return nil
	}))
	return at
}

func (f *fixture) stage(batch records) cardlog.BatchID {
	f.Helper()
	id, err := f.Cards.Stage(f.Context(), batch.sequence())
	f.must(err)
	return id
}

func (f *fixture) commit(batch cardlog.BatchID, entries records) {
	f.Helper()
	f.must(f.Cards.Commit(f.Context(), f.position(), batch, entries.entries()))
}

func (f *fixture) holds(want records) {
	f.Helper()
	f.must(f.Cards.Read(f.Context(), func(r cardlog.Reader) error { return f.shows(r, want) }))
}

func (f *fixture) shows(r cardlog.Reader, want records) error {
	f.Helper()
	got, last := records{}, ""
	for next := r.Cards(); ; {
		e, err := next()
		if f.must(err); e.Key == nil {
			break
		}
		equal(f, true, last < string(e.Key))
		last, got[string(e.Key)] = string(e.Key), string(e.Record)
	}
	equal(f, true, maps.Equal(want, got))
	for key := range bulk(100, "").with(want) {
		record, err := r.Get([]byte(key))
		f.must(err)
		equal(f, want[key], string(record))
	}
	return r.Check(f.Context())
}

func cardsReadLikeAMap(f *fixture) {
	dice, now := rand.New(rand.NewPCG(1, 1)), records{}
	some := func(count int, mayDelete bool) records {
		r := records{}
		for range count {
			key := fmt.Sprintf("D%03d", dice.IntN(100))
			if r[key] = ""; !mayDelete || dice.IntN(3) > 0 {
				r[key] = recordOf(key, "open", strings.Repeat(fmt.Sprint(dice.IntN(10)), dice.IntN(30_000)))
			}
		}
		return r
	}
	type commit struct {
		batch   cardlog.BatchID
		entries records
	}
	var log []commit
	for range 120 {
		switch n := dice.IntN(10); {
		case n < 5:
			entries := some(1+dice.IntN(4), true)
			f.commit(0, entries)
			now, log = now.with(entries), append(log, commit{0, entries})
		case n < 8:
			batch, entries := some([]int{0, 3, 200}[dice.IntN(3)], false), some(dice.IntN(3), true)
			id := f.stage(batch)
			f.commit(id, entries)
			now, log = now.with(batch, entries), append(log, commit{id, entries})
		case n == 8:
			f.must(f.Cards.Compact(f.Context()))
		default:
			f.reopen()
		}
		f.holds(now)

		after, named := dice.IntN(len(log)+1), records{}
		want := cardlog.Changes{To: cardlog.Position(len(log))}
		for _, c := range log[after:] {
			if c.batch != 0 {
				want.Batches = append(want.Batches, c.batch)
			}
			for key := range c.entries {
				named[key] = now[key]
			}
		}
		got, err := f.Cards.Since(f.Context(), cardlog.Position(after))
		f.must(err)
		equal(f, true, slices.EqualFunc(named.entries(), got.Entries, func(a, b cardlog.Entry) bool { return bytes.Equal(a.Key, b.Key) && bytes.Equal(a.Record, b.Record) }))
		got.Entries = nil
		equal(f, want, got)
	}
}

func cardsRefuseAnOldPosition(f *fixture) {
	first, batch := bulk(1, "a"), f.stage(bulk(2, "b"))
	f.commit(0, first)
	f.fails(f.Cards.Commit(f.Context(), 0, batch, bulk(3, "c").entries()), cardlog.ErrStale)
	f.holds(first)
	_, err := f.Cards.Since(f.Context(), 2) // as after a restore
	f.fails(err, cardlog.ErrStale)
	f.commit(batch, nil)
	f.holds(bulk(2, "b"))
}

func cardsBatchIsWholeOrAbsent(f *fixture) {
	old, errCut := bulk(5, "a"), errors.New("cut")
	f.commit(0, old)
	next, given := bulk(100, "b").sequence(), 0
	_, err := f.Cards.Stage(f.Context(), func() (cardlog.Entry, error) {
		if given++; given == 90 {
			return cardlog.Entry{}, errCut
		}
		return next()
	})
	f.fails(err, errCut)
	discarded, kept := f.stage(bulk(100, "c")), f.stage(bulk(100, "d"))
	f.Cards.Discard(discarded)
	equal(f, true, f.Cards.Commit(f.Context(), f.position(), discarded, nil) != nil)
	f.must(f.Cards.Compact(f.Context()))
	f.holds(old)

	f.commit(kept, nil)
	f.Cards.Discard(kept)
	f.stage(bulk(100, "e"))
	f.reopen()
	f.must(f.Cards.Compact(f.Context()))
	f.holds(bulk(100, "d"))
}

// The store grows many times over meanwhile.
func cardsReaderSeesOneMoment(f *fixture) {
	old := bulk(3, "a")
	f.commit(0, old)
	f.must(f.Cards.Read(f.Context(), func(r cardlog.Reader) error {
		f.commit(0, records{"D000": ""})
		f.commit(f.stage(bulk(300, "b")), nil)
		f.must(f.Cards.Compact(f.Context()))
		equal(f, 1, r.Position())
		return f.shows(r, old)
	}))
}

func cardsCommitBesideAStage(f *fixture) {
	batch, singles := bulk(100, "a"), records{}
	next := batch.sequence()
	id, err := f.Cards.Stage(f.Context(), func() (cardlog.Entry, error) {
		e, err := next()
		if bytes.HasSuffix(e.Key, []byte("0")) {
			single := records{"S" + string(e.Key): recordOf("S"+string(e.Key), "open", "")}
			f.commit(0, single)
			f.must(f.Cards.Compact(f.Context()))
			singles = singles.with(single)
			f.holds(singles)
		}
		return e, err
	})
	f.must(err)
	f.commit(id, nil)
	equal(f, 10, len(singles))
	f.holds(batch.with(singles))
}

func cardsKnowTheirIDs(f *fixture) {
	f.commit(f.stage(records{"A": recordOf("A", "open", "", "nn", "two words")}), records{"B": recordOf("B", "secret", "")})
	f.reopen()
	f.must(f.Cards.Read(f.Context(), func(r cardlog.Reader) error {
		ids, err := r.IDs()
		for _, id := range []cardlog.ID{{Kind: "label", ID: "open"}, {Kind: "label", ID: "secret"}, {Kind: "product", ID: "nn"}, {Kind: "product", ID: "two words"}} {
			equal(f, true, slices.Contains(ids, id))
		}
		equal(f, 4, len(ids))
		return err
	}))
}
