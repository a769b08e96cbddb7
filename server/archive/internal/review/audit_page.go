package review

import (
	"context"
	"errors"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// None of these checks the caller.

// An AuditRecord is one event of the log.
type AuditRecord = audit.Record

// An AuditPage is the newest of the records that match, newest first.
type AuditPage struct {
	Records []AuditRecord // one stands for all the pages of a viewing, which its detail "pages" names
	Older   int           // what to pass as before for the next page; 0 if there is none
	Garbled bool
}

// maxPageRecords bounds a page, however long its viewings are.
const maxPageRecords = 10_000

var errReadEnough = errors.New("the rest of the log is older")

// AuditPage reads the records that come before the given one, or the newest if that is 0.
func (s *Service) AuditPage(ctx context.Context, caller core.Caller, v *core.View, filter AuditFilter, before, limit int) (page AuditPage, err error) {
	var rows [][]AuditRecord
	var open viewings
	var last audit.Place
	read := 0
	query := audit.Query{Filter: filter.normal(), Backward: true, Before: audit.Place(max(before, 0))}
	err = s.eachRecord(ctx, query, func(r *AuditRecord, at audit.Place) error {
		if r == nil {
			page.Garbled = true
			return nil
		}
		row := open.join(r, len(rows))
		if read++; row >= limit || read > maxPageRecords {
			page.Older = int(last)
			return errReadEnough
		}
		if row == len(rows) {
			rows = append(rows, nil)
		}
		rows[row], last = append(rows[row], *r), at
		return nil
	})
	if err != nil && !errors.Is(err, errReadEnough) {
		return AuditPage{}, err
	}
	for _, records := range rows {
		page.Records = append(page.Records, asOne(records))
	}
	return core.Unless(page, s.CloseRecord(s.recordOfReading("audit", caller, v, filter), nil))
}

// eachRecord gives nil for a line that is no record.
func (s *Service) eachRecord(ctx context.Context, query audit.Query, visit func(*AuditRecord, audit.Place) error) error {
	log, err := s.Audit.Read()
	if err != nil {
		return err
	}
	lenient := json.JoinOptions(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)) // a context is as its caller sent it
	return log.Find(ctx, query, func(line audit.Line) error {
		r := new(AuditRecord)
		if line.Garbled || json.Unmarshal(line.Text, r, lenient) != nil {
			r = nil
		}
		return visit(r, line.Place)
	})
}

func (s *Service) recordOfReading(event string, caller core.Caller, v *core.View, filter AuditFilter) *AuditRecord {
	stamp := func(t time.Time) string {
		if t.IsZero() {
			return ""
		}
		return t.Format(time.RFC3339)
	}
	r, normal := s.NewRecord(event, caller, v), filter.normal()
	core.Detail(r, "user", normal.User, "app", normal.App, "document", normal.Document, "event", filter.Event, "since", stamp(filter.From), "up_to", stamp(filter.To))
	return r
}
