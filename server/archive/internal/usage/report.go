package usage

import (
	"context"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
)

// A Report sums up the use of every grant. Its times are in the rules' zone.
type Report struct {
	Rules []Row     `json:"rules"`
	Notes []string  `json:"notes"` // why a grant may be used and yet seem not to be
	Since time.Time `json:"since"`
}

// A Row is one grant's use.
type Row struct {
	Rule       string        `json:"rule"`
	Covers     int           `json:"covers"`
	UsedBy     int           `json:"used_by"`
	Last       *time.Time    `json:"last"`
	OnlyListed int           `json:"only_listed_by"` // those who did no more than see its cards in listings
	Allow      access.Action `json:"allow"`
	Name       string        `json:"name,omitempty"`
	Young      time.Time     `json:"counts_from,omitzero"` // set if the grant is younger than the period
}

// Sum is [Of] as a report, whose reading it records. It checks no caller.
func Sum(ctx context.Context, c *core.Core, caller core.Caller, v *core.View, since time.Time) (Report, error) {
	turn, err := c.Queues.Listing.Take(ctx, caller)
	if err != nil {
		return Report{}, err
	}
	defer turn.End()
	u, err := Of(ctx, c, v, since)
	if err != nil {
		return Report{}, err
	}
	zone := v.Model.Location
	r := Report{Rules: []Row{}, Notes: []string{}, Since: since.In(zone).Truncate(time.Second)}
	young := 0
	for _, g := range u.Grants {
		used, listed, last := g.Total()
		row := Row{Rule: g.ID, Covers: len(g.Covers), UsedBy: used, OnlyListed: listed, Allow: g.Allow, Name: g.Name}
		if used > 0 {
			row.Last = new(last.In(zone))
		}
		if !g.Young.IsZero() {
			row.Young = g.Young.In(zone)
			young++
		}
		r.Rules = append(r.Rules, row)
	}
	notes := u.notes(zone)
	if young > 0 {
		notes = append(notes, message.New("usage.Young", young))
	}
	if u.Agents {
		notes = append(notes, message.New("usage.Agents"))
	}
	for _, note := range notes {
		r.Notes = append(r.Notes, message.LanguageOf(ctx).Text(note))
	}
	return core.Unless(r, c.CloseRecord(c.NewRecord("usage", caller, v), nil))
}

func (s Span) notes(zone *time.Location) (notes []*message.Message) {
	if s.Starts.IsZero() {
		notes = append(notes, message.New("usage.EmptyLog"))
	} else if s.Short() {
		notes = append(notes, message.New("usage.ShortLog", message.Day(s.Starts.In(zone).Format(time.DateOnly))))
	}
	if s.Garbled > 0 {
		notes = append(notes, message.New("usage.Garbled", s.Garbled))
	}
	return notes
}
