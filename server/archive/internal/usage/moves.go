package usage

import (
	"context"
	"slices"
	"time"

	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
)

// moves has, oldest first, the times at which a card left each designation.
type moves map[string][]move

type move struct {
	at time.Time
	to string // empty if it was deleted
}

func movesSince(ctx context.Context, log stores.AuditReader, since time.Time) (moves, error) {
	all := moves{}
	_, err := read(ctx, log, audit.Query{Filter: audit.Filter{Events: []string{"rename", "delete"}, From: since}}, whole, func(e *entry) error {
		from, m := e.Input.Document, move{e.Time, e.Input.Details.To}
		if !e.Result.Allow { // a write is recorded before it is made, and its failure with the same time
			all[from] = slices.DeleteFunc(all[from], func(made move) bool { return made.at.Equal(m.at) && made.to == m.to })
		} else if e.Event == "delete" || m.to != "" {
			all[from] = append(all[from], m)
		}
		return nil
	})
	return all, err
}

// follow returns the last designation of the card that had this one at that time.
func (all moves) follow(designation string, at time.Time) string {
	for {
		i := slices.IndexFunc(all[designation], func(m move) bool { return m.at.After(at) })
		if i < 0 || all[designation][i].to == "" {
			return designation
		}
		designation, at = all[designation][i].to, all[designation][i].at
	}
}
