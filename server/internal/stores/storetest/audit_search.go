package storetest

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
)

var auditStart = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)

// FillAudit appends some blocks' worth of records, alone and in bulk. Their times are only roughly in order, and many are equal.
func FillAudit(t *testing.T, log stores.Audit, seed uint64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	for n := 0; n < 2000; {
		var records []*audit.Record
		for range []int{1, 1, 3, 300}[random.IntN(4)] {
			r := &audit.Record{
				Timestamp: auditStart.Add(time.Duration(n+random.IntN(50))*time.Second + time.Duration(random.IntN(2))),
				Event:     []string{"decide", "decide", "list", "edit"}[random.IntN(4)], Caller: audit.Caller{App: fmt.Sprint("app-", n/700)},
				Input:  audit.Input{User: fmt.Sprint(`user"`, n/100), Document: fmt.Sprint("Д-", n), Details: map[string]string{"note": strings.Repeat("x", 2000)}},
				Result: audit.Result{Allow: random.IntN(300) > 0},
			}
			if random.IntN(200) == 0 {
				r.Caller.User, r.Result.Documents = fmt.Sprint(`user"`, random.IntN(20)), []string{"Д-7", fmt.Sprint("Д-", random.IntN(2000))}
			}
			records, n = append(records, r), n+1
		}
		if err := errors.Join(log.Append(records...), log.Sync()); err != nil {
			t.Fatal(err)
		}
	}
}

func auditFindsWhatAScanDoes(f *fixture) {
	FillAudit(f.T, f.Audit, 1)
	SearchAudit(f.T, f.Audit)
}

// counted tells how much a search has read.
type counted struct {
	audit.Shelf
	bytes int
}

func (c *counted) Search(ctx context.Context, s audit.Search) iter.Seq2[audit.Block, error] {
	return func(yield func(audit.Block, error) bool) {
		for block, err := range c.Shelf.Search(ctx, s) {
			read := block.Lines
			block.Lines = func() ([]byte, error) {
				lines, err := read()
				c.bytes += len(lines)
				return lines, err
			}
			if !yield(block, err) {
				return
			}
		}
	}
}

// SearchAudit holds the searches of a log that FillAudit filled to a plain scan of it.
func SearchAudit(t *testing.T, log stores.Audit) {
	f := &fixture{T: t}
	opened, err := log.Read()
	f.must(err)
	shelf := &counted{Shelf: opened.(audit.Reader).Shelf}
	all, size := scanAudit(f, shelf)
	find := func(q audit.Query, limit int) (ids []string, last audit.Place) {
		enough := errors.New("enough")
		shelf.bytes = 0
		err := audit.Reader{Shelf: shelf}.Find(f.Context(), q, func(line audit.Line) error {
			_, rest, _ := strings.Cut(string(line.Text[:200]), `"decision_id":"`)
			if ids, last = append(ids, rest[:36]), line.Place; len(ids) == limit {
				return enough
			}
			return nil
		})
		if !errors.Is(err, enough) {
			f.must(err)
		}
		return ids, last
	}
	at := func(second int) time.Time { return auditStart.Add(time.Duration(second)*time.Second + 1) }
	for _, c := range []struct {
		audit.Filter
		skips bool
	}{
		{audit.Filter{}, false},
		{audit.Filter{User: `user"3`}, false},
		{audit.Filter{Document: "Д-7"}, false},
		{audit.Filter{App: "app-2", Events: []string{"list", "edit"}}, true},
		{audit.Filter{User: `user"19`, Document: "Д-1950"}, true},
		{audit.Filter{Document: "Д-1000"}, true},
		{audit.Filter{Document: "Д-1000", Events: []string{"edit", "decide"}, OrFailed: true}, false},
		{audit.Filter{From: at(900), To: at(950)}, true},
	} {
		var want []string
		for _, r := range all {
			if picks(c.Filter, r) {
				want = append(want, r.ID)
			}
		}
		got, _ := find(audit.Query{Filter: c.Filter}, 0)
		if !slices.Equal(want, got) || want == nil || c.skips && shelf.bytes > size*2/3 {
			f.Fatalf("%+v: %d records of %d, from %d bytes of %d", c.Filter, len(got), len(want), shelf.bytes, size)
		}
		got = nil
		for q := (audit.Query{Filter: c.Filter, Backward: true}); len(got) <= len(want); {
			var page []string
			if page, q.Before = find(q, len(want)/3+1); page == nil {
				break
			}
			got = append(got, page...)
		}
		if slices.Reverse(got); !slices.Equal(want, got) {
			f.Fatalf("%+v: the pages have %d records of %d, or another order", c.Filter, len(got), len(want))
		}
	}
	if newest, _ := find(audit.Query{Backward: true}, 5); len(newest) != 5 || shelf.bytes > size*2/3 {
		f.Fatalf("%d of the newest took %d bytes of %d", len(newest), shelf.bytes, size)
	}
	if none, _ := find(audit.Query{Filter: audit.Filter{User: "nobody"}}, 0); none != nil || shelf.bytes > size/3 {
		f.Fatalf("%d records of nobody took %d bytes of %d", len(none), shelf.bytes, size)
	}
}

func scanAudit(f *fixture, shelf audit.Shelf) (all []audit.Record, size int) {
	for _, chain := range shelf.Chains() {
		for block, err := range shelf.Scan(f.Context(), chain.Name) {
			f.must(err)
			lines, err := block.Lines()
			f.must(err)
			for line := range strings.Lines(string(lines)) {
				var r audit.Record
				f.must(json.Unmarshal([]byte(line), &r))
				all, size = append(all, r), size+len(line)
			}
		}
	}
	if len(shelf.Chains()) > 1 {
		slices.SortStableFunc(all, func(a, b audit.Record) int { return a.Timestamp.Compare(b.Timestamp) })
	}
	return all, size
}

func picks(f audit.Filter, r audit.Record) bool {
	return (f.User == "" || f.User == r.Input.User || f.User == r.Caller.User) && (f.App == "" || f.App == r.Caller.App) &&
		(f.Document == "" || f.Document == r.Input.Document || slices.Contains(r.Result.Documents, f.Document) || f.OrFailed && !r.Result.Allow) &&
		(f.Events == nil || slices.Contains(f.Events, r.Event)) && !r.Timestamp.Before(f.From) && (f.To.IsZero() || r.Timestamp.Before(f.To))
}
