package cards

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/go-json-experiment/json"

	"dopusk/server/internal/audit"
)

var writeEvents = []string{"register", "edit", "relabel", "rename", "delete", "upload", "delete-file", "attach", "import", "bulk"}

var errReadEnough = errors.New("the rest of the log is newer")

// writesOf returns, oldest first, the records of the writes that were made under a designation before the given record.
// A write is recorded before it is made. If it then fails, a later record with the same time says so.
func (s *Service) writesOf(ctx context.Context, designation string, until *audit.Record) (writes []*audit.Record, err error) {
	extent, err := s.Audit.Read()
	if err != nil {
		return nil, err
	}
	err = extent.Each(ctx, func(line audit.Line) error {
		_, rest, _ := bytes.Cut(line.Text, []byte(`"event":"`)) // decoding would be most of the work
		event, _, _ := bytes.Cut(rest, []byte(`"`))
		r := new(audit.Record)
		if !slices.Contains(writeEvents, string(event)) || json.Unmarshal(line.Text, r) != nil {
			return nil
		}
		switch {
		case until != nil && r.ID == until.ID:
			return errReadEnough
		case !r.Result.Allow:
			writes = slices.DeleteFunc(writes, func(w *audit.Record) bool {
				return w.Event == r.Event && w.Timestamp.Equal(r.Timestamp) && w.RequestID == r.RequestID && w.Caller == r.Caller &&
					w.Input.Document == r.Input.Document
			})
		case r.Input.Document == designation || slices.Contains(r.Result.Documents, designation):
			r.Result.Documents = nil
			writes = append(writes, r)
		}
		return nil
	})
	if errors.Is(err, errReadEnough) {
		err = nil
	}
	return writes, err
}
