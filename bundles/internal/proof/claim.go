package proof

import (
	"context"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"dopusk/data/access"
	"dopusk/internal/cells/solve"
	"dopusk/internal/message"
)

// A Claim is that some users never have an action on some cards, or that they always have it.
type Claim struct {
	Users  []string    // logins
	What   access.What // as in a rule, so a product stands for its parts too
	Action access.Action
	Always bool // which says nothing of a disabled user
}

// A Breach is one user for whom a claim is broken, or is not proven.
type Breach struct {
	User string
	Outcome
}

// Check returns each claim's breaches, in order of user.
func Check(ctx context.Context, side Side, claims []Claim, now time.Time, progress func(done, total int)) ([][]Breach, error) {
	u, byUser := newUniverse([2]Side{side, side}, now), map[string][]int{}
	regions := make([]row, len(claims))
	for i, claim := range claims {
		what := claim.What
		what.Product = side.Model.WithParts(what.Product, func(string) bool { return false })
		regions[i].region = u.regionOf(&what)
		for _, login := range claim.Users {
			if user := side.Model.Users[login]; user != nil && !user.Disabled {
				byUser[login] = append(byUser[login], i)
			}
		}
	}
	logins := slices.Sorted(maps.Keys(byUser))
	outcomes := make([]map[int]Outcome, len(logins))
	givenUp := make([]atomic.Bool, len(claims)) // such a claim fails anyway, and each further user could take as long
	err := eachUser(ctx, len(logins), progress, func(ctx context.Context, i int) error {
		rows, err := u.rowsOf(ctx, 0, logins[i])
		if err != nil { // a fault of site policy, which says nothing of the other users
			outcomes[i] = map[int]Outcome{}
			for _, n := range byUser[logins[i]] {
				outcomes[i][n] = Outcome{NotProven: message.Of(err)}
			}
			return ctx.Err()
		}
		for _, n := range byUser[logins[i]] {
			outcome := Outcome{NotProven: tooHard}
			if !givenUp[n].Load() {
				outcome = u.breach(rows, &claims[n], &regions[n])
			}
			if outcome.NotProven == tooHard {
				givenUp[n].Store(true)
			}
			if !outcome.IsEmpty() {
				if outcomes[i] == nil {
					outcomes[i] = map[int]Outcome{}
				}
				outcomes[i][n] = outcome
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	breaches := make([][]Breach, len(claims))
	for i, login := range logins {
		for n, outcome := range outcomes[i] {
			breaches[n] = append(breaches[n], Breach{login, outcome})
		}
	}
	return breaches, nil
}

func (u *universe) breach(rows []row, claim *Claim, cards *row) Outcome {
	near := func(denies bool) (kept []row) {
		for i := range rows {
			if r := &rows[i]; r.denies == denies && r.actions.Has(claim.Action) && r.box.MayMeet(&cards.box) {
				kept = append(kept, *r)
			}
		}
		return kept
	}
	denials := near(true)
	if claim.Always {
		return u.find(scope{grants: []row{*cards}}, scope{grants: near(false), denials: denials}, nil)
	}
	// The search tries all grants again on each designation that one of them names. Most claims hold by denials that
	// name none, so what those bar is taken out first.
	solver := solve.Solver{Steps: maxSteps}
	bars := boxesOf(denials, func(r row) bool { return r.condition == "" && (r.documents == "" || r.documents == cards.documents) })
	isBarred := func(wanted ...*solve.Box) bool {
		_, found, err := solver.Find(&u.defined[0], wanted, bars)
		return !found && err == nil
	}
	if isBarred(&cards.box) {
		return Outcome{}
	}
	grants := slices.DeleteFunc(near(false), func(grant row) bool { return isBarred(&cards.box, &grant.box) })
	return u.find(scope{grants: grants, denials: denials}, scope{}, cards)
}
