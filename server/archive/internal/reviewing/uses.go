package reviewing

import (
	"context"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive/internal/usage"
	"dopusk/server/internal/rounds"
)

// A useKey is one person's use of one grant, as one head may know it. The admins' head is "".
type useKey struct{ rule, user, head string }

// readUses reads the log once for the whole round. A head learns of no use of a card that is hidden from them.
func (d *dealer) readUses(ctx context.Context) error {
	since := d.now().Add(-usage.Period)
	found, err := usage.Watch(ctx, d.Core, d.v, since, func(grant *access.Rule, user string, when time.Time, cards []string) error {
		heads, err := d.headsOf(ctx, user)
		if err != nil {
			return err
		}
		d.noteUse(useKey{grant.ID, user, ""}, when, "")
		for _, head := range heads {
			if head == "" || cards == nil {
				d.noteUse(useKey{grant.ID, user, head}, when, "")
			} else if i := slices.IndexFunc(cards, func(card string) bool { return sees(d.readers[head], card, grant.What) }); i >= 0 {
				d.noteUse(useKey{grant.ID, user, head}, when, cards[i])
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if d.since = since; found.Starts.IsZero() {
		d.since = d.now()
	} else if found.Short() {
		d.since = found.Starts
	}
	return nil
}

func (d *dealer) noteUse(key useKey, when time.Time, card string) {
	if when.After(d.uses[key].Time) {
		d.uses[key] = rounds.Use{Time: when, Document: card}
	}
}
