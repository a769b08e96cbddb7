package review

import (
	"bufio"
	"context"
	"errors"
	"io"
	"time"

	"github.com/go-json-experiment/json/jsontext"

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

// normal spells the names as the log does.
func (f AuditFilter) normal() audit.Filter {
	filter := audit.Filter{User: access.Login(f.User), App: f.App, Document: classify.Parse(f.Document).Normal, From: f.From, To: f.To}
	if f.Event != "" {
		filter.Events = []string{f.Event}
	}
	return filter
}

// ShowAudit writes the matching records as they are stored. It goes on past a line that is no record,
// and then names the first of those.
func (s *Service) ShowAudit(ctx context.Context, to io.Writer, filter AuditFilter) error {
	log, err := s.Audit.Read()
	if err != nil {
		return err
	}
	var garbled error
	out := bufio.NewWriterSize(to, 64<<10)
	err = log.Find(ctx, audit.Query{Filter: filter.normal()}, func(line audit.Line) (err error) {
		if !line.Garbled && jsontext.Value(line.Text).IsValid(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)) {
			_, err = out.Write(line.Text)
		} else if garbled == nil {
			garbled = line.Errorf("this is no record: run `dopusk audit verify`")
		}
		return err
	})
	return errors.Join(err, out.Flush(), garbled)
}

// AuditAnchors are hashes of records that were kept away from the state.
type AuditAnchors = audit.Anchors

// An AuditHead is the number and the hash of the last record.
type AuditHead = audit.Head

// An AuditChain is the name and the head of one writer's records.
type AuditChain = audit.ChainHead

// VerifyAudit proves that no record was edited, removed or reordered.
func (s *Service) VerifyAudit(ctx context.Context, anchors AuditAnchors) ([]AuditChain, error) {
	log, err := s.Audit.Read()
	if err != nil {
		return nil, err
	}
	return log.Verify(ctx, anchors)
}
