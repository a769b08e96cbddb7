// Package usage tells from the audit log which grants are used, and which past requests other rules would refuse.
package usage

import (
	"context"
	"encoding/json"
	"errors"
	"runtime"
	"time"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/sync/errgroup"

	"dopusk/data/access"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
)

// openings are the events in which one user is decided on one document.
var openings = []string{"decide", "card", "view", "copy"}

// An entry is as much of an [audit.Record] as is needed here, because decoding is most of the work.
type entry struct {
	Time   time.Time    `json:"timestamp"`
	Event  string       `json:"event"`
	Caller audit.Caller `json:"caller"`
	Input  struct {
		User     string                     `json:"user"`
		Action   access.Action              `json:"action"`
		Document string                     `json:"document"`
		Context  map[string]json.RawMessage `json:"context"`
		Details  struct {
			File     string        `json:"file"`
			Version  string        `json:"version"`
			Added    string        `json:"added"`
			To       string        `json:"to"`
			Context  string        `json:"context"` // says that it was too long to record
			Label    string        `json:"label"`
			Products string        `json:"products"`
			Type     string        `json:"type"`
			Section  string        `json:"section"`
			Class    string        `json:"class"`
			Status   access.Status `json:"status"`
		} `json:"details"`
	} `json:"input"`
	Result struct {
		Allow     bool     `json:"allow"`
		Grants    []string `json:"grants"`
		Documents []string `json:"documents"`
	} `json:"result"`
}

// A Span is what the log can say of a period.
type Span struct {
	Since   time.Time
	Starts  time.Time // the time of the log's first record; zero if it has none
	Garbled int       // lines that are no records, and so may hide a use
}

// Short reports whether the log starts after the period does.
func (s Span) Short() bool { return s.Starts.IsZero() || s.Starts.After(s.Since) }

// errEnough ends a reading early.
var errEnough = errors.New("enough is read")

func spanOf(ctx context.Context, log stores.AuditReader, since time.Time) (Span, error) {
	span := Span{Since: since}
	err := log.Find(ctx, audit.Query{}, func(line audit.Line) error {
		if line.Garbled {
			return nil
		}
		span.Starts = line.Time
		return errEnough
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return span, err
}

const batchLines = 256

var lenient = jsonv2.JoinOptions(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))

// read decodes and judges the query's records on all cores, and visits the findings in the query's order.
// A record that judge gives nil for is passed over.
func read[T any](ctx context.Context, log stores.AuditReader, query audit.Query, judge func(context.Context, *entry) (*T, error), visit func(*T) error) (garbled int, err error) {
	type batch struct {
		lines   [][]byte
		found   []*T
		garbled int
		done    chan error
	}
	work := func(ctx context.Context, b *batch) error {
		for _, line := range b.lines {
			e := new(entry)
			if jsonv2.Unmarshal(line, e, lenient) != nil {
				b.garbled++
			} else if found, err := judge(ctx, e); err != nil {
				return err
			} else if found != nil {
				b.found = append(b.found, found)
			}
		}
		return nil
	}
	group, working := errgroup.WithContext(ctx)
	inOrder := make(chan *batch, 2*runtime.GOMAXPROCS(0))
	group.Go(func() error {
		defer close(inOrder)
		b := new(batch)
		send := func() error {
			full := b
			b, full.done = new(batch), make(chan error, 1)
			select {
			case inOrder <- full:
				group.Go(func() error { full.done <- work(working, full); return nil })
				return nil
			case <-working.Done():
				return working.Err()
			}
		}
		err := log.Find(working, query, func(line audit.Line) error {
			if line.Garbled {
				b.garbled++
			} else if b.lines = append(b.lines, line.Text); len(b.lines) == batchLines {
				return send()
			}
			return nil
		})
		if err != nil {
			return err
		}
		return send()
	})
	group.Go(func() error {
		for b := range inOrder {
			if err := <-b.done; err != nil {
				return err
			}
			garbled += b.garbled
			for _, found := range b.found {
				if err := visit(found); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err = group.Wait(); errors.Is(err, errEnough) {
		err = nil
	}
	return garbled, err
}

// whole is the judge that keeps every record.
func whole(_ context.Context, e *entry) (*entry, error) { return e, nil }
