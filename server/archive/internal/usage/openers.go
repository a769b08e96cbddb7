package usage

import (
	"context"
	"slices"
	"time"

	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// fewPeople are sought one by one in the log's index. For more, one pass is quicker.
const fewPeople = 4

// Openers counts those of the users, which are sorted, who since that time opened a card that the change would take from them.
// It reads the newest records first, and beside an error gives the count so far. The notes tell of a short log.
func Openers(ctx context.Context, c *core.Core, change Change, users []string, since time.Time) (total int, notes []*message.Message, err error) {
	r, err := newReplayer(ctx, c, change, since)
	if err != nil {
		return 0, nil, err
	}
	notes = r.span.notes(change.New.Model.Location)
	if len(users) > fewPeople {
		total, err = r.openers(ctx, users, audit.Filter{Events: openings, From: since})
		return total, notes, err
	}
	for _, user := range users {
		n, err := r.openers(ctx, []string{user}, audit.Filter{Events: openings, From: since, User: user})
		if total += n; err != nil {
			return total, notes, err
		}
	}
	return total, notes, nil
}

func (r *replayer) openers(ctx context.Context, users []string, filter audit.Filter) (int, error) {
	judge := func(ctx context.Context, e *entry) (*string, error) {
		_, loses := slices.BinarySearch(users, e.Input.User)
		if !loses || !e.Result.Allow {
			return nil, nil
		}
		if o, err := r.judge(ctx, e); err != nil || o != refused {
			return nil, err
		}
		return &e.Input.User, nil
	}
	found := map[string]bool{}
	_, err := read(ctx, r.log, audit.Query{Filter: filter, Backward: true}, judge, func(user *string) error {
		if found[*user] = true; len(found) == len(users) {
			return errEnough
		}
		return nil
	})
	return len(found), err
}
