package proof

import (
	"context"
	"fmt"
	"slices"
	"time"

	"dopusk/data/access"
)

// A Change is what one user can ever gain and lose of one reading action.
type Change struct {
	User         string
	Action       access.Action
	Gains, Loses Outcome
}

// Compare returns the changes in order of user, and then up the ladder.
func Compare(ctx context.Context, older, newer Side, now time.Time, progress func(done, total int)) ([]Change, error) {
	u, logins := newUniverse([2]Side{older, newer}, now), Touched(older, newer)
	changes := make([][]Change, len(logins))
	err := eachUser(ctx, len(logins), progress, func(ctx context.Context, i int) error {
		var rows [2][]row
		for side, name := range [...]string{"OLD", "NEW"} {
			var err error
			if rows[side], err = u.rowsOf(ctx, side, logins[i]); err != nil {
				return fmt.Errorf("under %s, %w", name, err)
			}
		}
		for _, action := range access.Ladder {
			before, after := scopeOf(rows[0], 0, action), scopeOf(rows[1], 1, action)
			if c := (Change{logins[i], action, u.find(after, before, nil), u.find(before, after, nil)}); !c.Gains.IsEmpty() || !c.Loses.IsEmpty() {
				changes[i] = append(changes[i], c)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return slices.Concat(changes...), nil
}
