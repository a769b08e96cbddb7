package archive

import (
	"context"
	"errors"
	"time"

	"dopusk/bundles"
)

// Status tells which rules are in force.
type Status struct {
	Revision string    `json:"revision"`
	LoadedAt time.Time `json:"loaded_at"`
	Error    *string   `json:"error"` // why the newest rules were refused, or could not be had
	Stale    bool      `json:"stale"` // the repository cannot be reached, so there may be newer rules
	Cards    int       `json:"cards"`
}

// Status is for admins and applications, because it counts hidden cards too.
func (a *Archive) Status(ctx context.Context, caller Caller) (Status, error) {
	v, err := a.current(ctx)
	if err == nil {
		err = v.oversee(ctx, caller, "see the status")
	}
	if err != nil {
		return Status{}, err
	}
	return a.statusOf(v), nil
}

func (a *Archive) statusOf(v *view) Status {
	status := Status{Revision: v.ID, LoadedAt: v.loadedAt.UTC().Truncate(time.Second), Cards: v.cards.Len()}
	if refusal := a.feed.refusal.Load(); refusal != nil {
		status.Error, status.Stale = new((*refusal).Error()), errors.Is(*refusal, bundles.ErrUnreachable)
	}
	return status
}
