package diff

import (
	"cmp"
	"slices"

	"dopusk/data/access"
)

// A sharedChange is a gain and a loss of cards, with all the people who have exactly those.
type sharedChange struct {
	people          []*access.User
	gains, losses   []actionChange
	causes, through []*Cause
}

// An actionChange is the actions in which the same cards are gained, or lost.
type actionChange struct {
	actions []string
	tally
}

// sharedChanges puts the gains on the highest labels first, and mere losses last.
func (r *Report) sharedChanges() []*sharedChange {
	type key [len(actions)][2]digest
	var all []*sharedChange
	byKey := map[key]*sharedChange{}
	for rest := r.changes; len(rest) > 0; {
		var k key
		var own sharedChange
		user := rest[0].user
		for ; len(rest) > 0 && rest[0].user == user; rest = rest[1:] {
			c := rest[0]
			k[slices.Index(actions[:], c.action)] = [2]digest{c.gained.digest, c.lost.digest}
			own.gains, own.losses = addActionChange(own.gains, c.action, c.gained), addActionChange(own.losses, c.action, c.lost)
			own.causes, own.through = append(own.causes, c.allCauses()...), append(own.through, c.through...)
		}
		if byKey[k] == nil {
			byKey[k] = &sharedChange{gains: own.gains, losses: own.losses}
			all = append(all, byKey[k])
		}
		c := byKey[k]
		c.people, c.causes, c.through = append(c.people, user), distinct(append(c.causes, own.causes...)), distinct(append(c.through, own.through...))
	}
	slices.SortStableFunc(all, func(a, b *sharedChange) int {
		return cmp.Or(compareTallies(highestLabelled(a.gains), highestLabelled(b.gains)), compareTallies(highestLabelled(a.losses), highestLabelled(b.losses)))
	})
	return all
}

func addActionChange(changes []actionChange, action access.Action, t tally) []actionChange {
	if t.count == 0 {
		return changes
	}
	if i := slices.IndexFunc(changes, func(s actionChange) bool { return s.digest == t.digest }); i >= 0 {
		changes[i].actions = append(changes[i].actions, string(action))
		return changes
	}
	return append(changes, actionChange{[]string{string(action)}, t})
}

func highestLabelled(changes []actionChange) (t tally) {
	for _, s := range changes {
		if compareTallies(s.tally, t) < 0 {
			t = s.tally
		}
	}
	return t
}
