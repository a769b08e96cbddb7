// Package status tells operators which rules are in force, and what the archive has done.
package status

import (
	"context"
	"errors"
	"time"

	"dopusk/bundles"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/reload"
)

// A Service reports on one archive.
type Service struct {
	*core.Core
	Feed *reload.Feed
}

// Status tells which rules are in force.
type Status struct {
	Revision string    `json:"revision"`
	LoadedAt time.Time `json:"loaded_at"`
	Error    *string   `json:"error"` // why the newest rules were refused, or could not be had
	Stale    bool      `json:"stale"` // the repository cannot be reached, so there may be newer rules
	Cards    int       `json:"cards"`
}

// Status is for admins and applications, because it counts hidden cards too.
func (s *Service) Status(ctx context.Context, caller core.Caller) (Status, error) {
	v, err := s.View(ctx)
	if err == nil {
		err = v.Oversee(ctx, caller, "refusal.ToSeeStatus")
	}
	if err != nil {
		return Status{}, err
	}
	return s.Of(v, message.Plain), nil
}

// Of checks no caller.
func (s *Service) Of(v *core.View, language *message.Language) Status {
	status := Status{Revision: v.ID, LoadedAt: v.LoadedAt.UTC().Truncate(time.Second), Cards: v.Cards.Len()}
	if err := s.Feed.Refusal(); err != nil {
		status.Error, status.Stale = new(language.Text(refusal.MessageOf(err))), errors.Is(err, bundles.ErrUnreachable)
	}
	return status
}
