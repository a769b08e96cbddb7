// Package status tells operators which rules are in force, and what the archive has done.
package status

import (
	"context"
	"errors"
	"slices"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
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

	Cluster *Cluster `json:"cluster,omitempty"` // nil unless the state is shared
}

// A Cluster is the servers that share a state, as each last told of itself.
type Cluster struct {
	Servers []Server `json:"servers"`
}

// A Server that lags answers nothing until it has caught up.
type Server struct {
	Name   string  `json:"name"`
	Lag    int64   `json:"lag"`            // how many changes of cards, rules and suspensions it has yet to take in
	Silent float64 `json:"silent_seconds"` // about one at most, while it runs
}

func (s *Service) cluster(ctx context.Context) (*Cluster, error) {
	if s.Peers == nil {
		return nil, nil
	}
	servers, err := s.Peers.Servers(ctx)
	c := &Cluster{[]Server{}}
	for _, one := range servers {
		c.Servers = append(c.Servers, Server{one.Name, one.Lag, one.Silent.Round(time.Millisecond).Seconds()})
	}
	return c, err
}

// Status is for admins and applications, because it counts hidden cards too.
func (s *Service) Status(ctx context.Context, caller core.Caller) (Status, error) {
	v, err := s.View(ctx)
	if err != nil {
		return Status{}, err
	}
	if err := v.Oversee(ctx, caller, "refusal.ToSeeStatus"); err != nil {
		return Status{}, s.CloseRecord(s.NewRecord("status", caller, v), err)
	}
	status := s.Of(v, message.Plain)
	if caller.MaxLabel != "" {
		within := v.Model.Labels[:slices.Index(v.Model.Labels, caller.MaxLabel)+1]
		if status.Cards = v.Cards.All().Where(access.What{Label: within}).Len(); status.Error != nil { // the cause may be a card
			status.Error = new(message.New("token.CauseWithheld").Error())
		}
		return status, nil // a lag counts the changes of hidden cards too
	}
	status.Cluster, err = s.cluster(ctx)
	return core.Unless(status, err)
}

// Of checks no caller.
func (s *Service) Of(v *core.View, language *message.Language) Status {
	status := Status{Revision: v.ID, LoadedAt: v.LoadedAt.UTC().Truncate(time.Second), Cards: v.Cards.Len()}
	if err := s.Feed.Refusal(); err != nil {
		status.Error, status.Stale = new(language.Text(refusal.MessageOf(err))), errors.Is(err, bundles.ErrUnreachable)
	}
	return status
}
