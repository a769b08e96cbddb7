package proof

import (
	"fmt"
	"sync/atomic"
	"testing"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/soak"
)

// A shift is one user's gain or loss of one action.
type shift struct {
	login  string
	action access.Action
	gains  bool
}

// sides gives the side that has the action, and then the one that lacks it.
func (s shift) sides(older, newer side) (has, lacks side) {
	if s.gains {
		return newer, older
	}
	return older, newer
}

func proveShifts(t *testing.T, older, newer side) map[shift]bundles.ProofOutcome {
	changes, err := bundles.PossibleChanges(t.Context(), older.revision, newer.revision, now, nil)
	must(t, err)
	outcomes := map[shift]bundles.ProofOutcome{}
	for _, c := range changes {
		if c.Gains.IsEmpty() && c.Loses.IsEmpty() {
			t.Errorf("a row for no change: %+v", c)
		}
		for gains, o := range map[bool]bundles.ProofOutcome{true: c.Gains, false: c.Loses} {
			if !o.IsEmpty() {
				outcomes[shift{c.User, c.Action, gains}] = o
			}
		}
	}
	return outcomes
}

// tryEveryCard gives a card for each shift that there is.
func tryEveryCard(older, newer side) map[shift]reference.Card {
	var found [2][3][3]*reference.Card // by whether it is a gain, user and action
	rungsBefore, rungsAfter := older.rungs(logins, days), newer.rungs(logins, days)
	for c := range everyCard(older.Enterprise, newer.Enterprise) {
		rungs := [2][]int{rungsBefore(c), rungsAfter(c)}
		for has, s := range [2]side{older, newer} {
			for i := range rungs[has] {
				for rung := rungs[1-has][i]; rung < rungs[has][i]; rung++ {
					if first := &found[has][i/len(days)][rung]; *first == nil && canHave(s.Enterprise, c) {
						*first = new(c)
					}
				}
			}
		}
	}
	shifts := map[shift]reference.Card{}
	for has := range found {
		for user := range found[has] {
			for rung, c := range found[has][user] {
				if c != nil {
					shifts[shift{logins[user], access.Ladder[rung], has == 1}] = *c
				}
			}
		}
	}
	return shifts
}

func TestAComparisonAgreesWithBruteForce(t *testing.T) {
	const editsOfASeed = 5
	var changed, unchanged atomic.Int32
	t.Cleanup(func() {
		if t.Logf("%d edits changed access and %d did not", changed.Load(), unchanged.Load()); changed.Load() == 0 || unchanged.Load() == 0 {
			t.Error("one of the verdicts was never tried")
		}
	})
	for seed := range soak.Pick(6, 120) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := newDice(uint64(seed))
			older := compile(t, d.enterprise(), side{})
			for n := range editsOfASeed {
				e := clone(t, older.Enterprise)
				names := d.edited(e, seed*editsOfASeed+n)
				newer := compile(t, e, older)
				if expectExactComparison(t, older, newer) {
					changed.Add(1)
				} else {
					unchanged.Add(1)
				}
				if t.Failed() {
					t.Fatalf("edits: %q\nOLD:\n%s\nNEW:\n%s", names, older, newer)
				}
				older = newer
			}
		})
	}
}

func expectExactComparison(t *testing.T, older, newer side) (isChanged bool) {
	got, want := proveShifts(t, older, newer), tryEveryCard(older, newer)
	for s, card := range want {
		if got[s].Witness == nil {
			t.Errorf("the proof misses %+v on %+v", s, card)
		}
	}
	for s, o := range got {
		if o.NotProven != nil {
			t.Errorf("%+v is not proven: %v", s, o.NotProven)
			continue
		}
		if _, found := want[s]; !found {
			t.Errorf("brute force does not find %+v on %+v", s, *o.Witness)
		}
		has, lacks := s.sides(older, newer)
		has.expectPossible(t, o.Witness)
		has.expectAnswer(t, true, s.login, s.action, o.Witness)
		lacks.expectAnswer(t, false, s.login, s.action, o.Witness)
		if o.Witness.Grants == nil || o.Witness.Assumes != nil {
			t.Errorf("%+v names no grant, or assumes something", *o.Witness)
		}
	}
	return len(want) > 0
}
