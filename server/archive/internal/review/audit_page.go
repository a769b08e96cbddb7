package review

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	"dopusk/classify"
	"dopusk/data/access"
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

var errReadEnough = errors.New("the rest of the log is newer")

// AuditPage reads the lines of the log that come before the given one, or all if that is 0. It holds only limit of them.
// It does not check the caller.
func (s *Service) AuditPage(ctx context.Context, caller core.Caller, v *core.View, filter AuditFilter, before, limit int) (page AuditPage, err error) {
	filter.User, filter.Document = access.Login(filter.User), classify.Parse(filter.Document).Normal
	extent, err := s.Audit.Read()
	if err != nil {
		return page, err
	}
	var newest []audit.Line
	number, matches := 0, filter.matcher(&page.Garbled)
	err = extent.Each(ctx, func(line audit.Line) error {
		if number++; number == before {
			return errReadEnough
		}
		if line.Number = number; !matches(line.Text) {
			return nil
		}
		if newest = append(newest, line); len(newest) > limit {
			newest = newest[1:]
			page.Older = newest[0].Number
		}
		return nil
	})
	if err != nil && !errors.Is(err, errReadEnough) {
		return AuditPage{}, err
	}
	for _, line := range slices.Backward(newest) {
		var r AuditRecord
		if json.Unmarshal(line.Text, &r) != nil {
			page.Garbled = true
			continue
		}
		page.Records = append(page.Records, r)
	}
	r := s.NewRecord("audit", caller, v)
	core.Detail(r, "user", filter.User, "app", filter.App, "document", filter.Document, "event", filter.Event)
	return core.Unless(page, s.CloseRecord(r, nil))
}

// matcher decodes only the lines that hold the filter's words, since decoding is most of the work.
func (f AuditFilter) matcher(garbled *bool) func(line []byte) bool {
	var words [][]byte
	for _, word := range []string{f.User, f.App, f.Document, f.Event} {
		if quoted := strconv.Quote(word); word != "" && quoted == `"`+word+`"` { // any other is escaped in the log
			words = append(words, []byte(quoted))
		}
	}
	return func(line []byte) bool {
		if f == (AuditFilter{}) {
			return true
		}
		if slices.ContainsFunc(words, func(word []byte) bool { return !bytes.Contains(line, word) }) {
			return false
		}
		var r AuditRecord
		if json.Unmarshal(line, &r) != nil {
			*garbled = true
			return false
		}
		return f.matches(&r)
	}
}
