package review

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/server/internal/audit"
)

// An AuditFilter picks records. Each member that is given must match.
type AuditFilter struct {
	User     string // who asked, or on whose behalf
	App      string
	Document string // asked about, listed or written
	Event    string
	From, To time.Time // To is not included
}

func (f AuditFilter) matches(r *audit.Record) bool {
	return (f.User == "" || f.User == r.Input.User || f.User == r.Caller.User) &&
		(f.Document == "" || f.Document == r.Input.Document || slices.Contains(r.Result.Documents, f.Document)) &&
		(f.App == "" || f.App == r.Caller.App) && (f.Event == "" || f.Event == r.Event) &&
		!r.Timestamp.Before(f.From) && (f.To.IsZero() || r.Timestamp.Before(f.To))
}

// ShowAudit writes the matching records as they are stored. It goes on past a line that is no record,
// and then names the first of those.
func (s *Service) ShowAudit(ctx context.Context, to io.Writer, filter AuditFilter) error {
	filter.User, filter.Document = access.Login(filter.User), classify.Parse(filter.Document).Normal
	extent, err := s.Audit.Read()
	if err != nil {
		return err
	}
	var garbled error
	out := bufio.NewWriterSize(to, 64<<10)
	err = extent.Each(ctx, func(line audit.Line) (err error) {
		var r audit.Record
		if fault := json.Unmarshal(line.Text, &r); fault != nil && garbled == nil {
			garbled = line.Errorf("this is no record: run `dopusk audit verify`")
		} else if fault == nil && filter.matches(&r) {
			_, err = out.Write(line.Text)
		}
		return err
	})
	return errors.Join(err, out.Flush(), garbled)
}

// AuditAnchors are hashes of records that were kept away from the state.
type AuditAnchors = audit.Anchors

// An AuditHead is the number and the hash of the last record.
type AuditHead = audit.Head

// VerifyAudit proves that no record was edited, removed or reordered.
func (s *Service) VerifyAudit(ctx context.Context, anchors AuditAnchors) (AuditHead, error) {
	extent, err := s.Audit.Read()
	if err != nil {
		return AuditHead{}, err
	}
	return extent.Verify(ctx, anchors)
}
