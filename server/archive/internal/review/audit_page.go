package review

import (
	"context"
	"encoding/json"
	"errors"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// An AuditRecord is one event of the log.
type AuditRecord = audit.Record

// An AuditPage is the newest of the records that match, newest first.
type AuditPage struct {
	Records []AuditRecord
	Older   int // what to pass as before for the next page; 0 if there is none
	Garbled bool
}

var errReadEnough = errors.New("the rest of the log is older")

// AuditPage reads the records that come before the given one, or the newest if that is 0. It does not check the caller.
func (s *Service) AuditPage(ctx context.Context, caller core.Caller, v *core.View, filter AuditFilter, before, limit int) (page AuditPage, err error) {
	log, err := s.Audit.Read()
	if err != nil {
		return page, err
	}
	query := audit.Query{Filter: filter.normal(), Backward: true, Before: audit.Place(max(before, 0))}
	var last audit.Place
	err = log.Find(ctx, query, func(line audit.Line) error {
		var r AuditRecord
		switch {
		case line.Garbled || json.Unmarshal(line.Text, &r) != nil:
			page.Garbled = true
		case len(page.Records) >= limit:
			page.Older = int(last)
			return errReadEnough
		default:
			page.Records, last = append(page.Records, r), line.Place
		}
		return nil
	})
	if err != nil && !errors.Is(err, errReadEnough) {
		return AuditPage{}, err
	}
	r := s.NewRecord("audit", caller, v)
	core.Detail(r, "user", query.User, "app", query.App, "document", query.Document, "event", filter.Event)
	return core.Unless(page, s.CloseRecord(r, nil))
}
