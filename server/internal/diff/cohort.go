package diff

import (
	"cmp"
	"slices"

	"dopusk/data/access"
)

// A cohort is the people who gain and lose the very same cards.
type cohort struct {
	people          []*access.User
	gains, losses   []step
	causes, through []*Cause
}

// A step is the actions in which the same cards are gained, or lost.
type step struct {
	actions []string
	tally
}

// cohorts puts the gains on the highest labels first, and mere losses last.
func (r *Report) cohorts() []*cohort {
	type key [len(actions)][2]digest
	var all []*cohort
	byKey := map[key]*cohort{}
	for rest := r.changes; len(rest) > 0; {
		var k key
		var own cohort
		user := rest[0].user
		for ; len(rest) > 0 && rest[0].user == user; rest = rest[1:] {
			c := rest[0]
			k[slices.Index(actions[:], c.action)] = [2]digest{c.gained.digest, c.lost.digest}
			own.gains, own.losses = addStep(own.gains, c.action, c.gained), addStep(own.losses, c.action, c.lost)
			own.causes, own.through = append(own.causes, c.allCauses()...), append(own.through, c.through...)
		}
		if byKey[k] == nil {
			byKey[k] = &cohort{gains: own.gains, losses: own.losses}
			all = append(all, byKey[k])
		}
		c := byKey[k]
		c.people, c.causes, c.through = append(c.people, user), distinct(append(c.causes, own.causes...)), distinct(append(c.through, own.through...))
	}
	slices.SortStableFunc(all, func(a, b *cohort) int {
		return cmp.Or(compareTallies(gravest(a.gains), gravest(b.gains)), compareTallies(gravest(a.losses), gravest(b.losses)))
	})
	return all
}

func addStep(steps []step, action access.Action, t tally) []step {
	if t.count == 0 {
		return steps
	}
	if i := slices.IndexFunc(steps, func(s step) bool { return s.digest == t.digest }); i >= 0 {
		steps[i].actions = append(steps[i].actions, string(action))
		return steps
	}
	return append(steps, step{[]string{string(action)}, t})
}

func gravest(steps []step) (t tally) {
	for _, s := range steps {
		if compareTallies(s.tally, t) < 0 {
			t = s.tally
		}
	}
	return t
}
