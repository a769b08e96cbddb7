package proof

import (
	"context"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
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
	err := eachUser(ctx, len(logins), progress, func(ctx context.Context, i int) error {
		rows, err := u.rowsOf(ctx, 0, logins[i])
		if err != nil { // a fault of site policy, which says nothing of the other users
			outcomes[i] = map[int]Outcome{}
			for _, n := range byUser[logins[i]] {
				outcomes[i][n] = Outcome{NotProven: message.Of(err)}
			}
			return ctx.Err()
		}
		scopes := map[access.Action]scope{}
		for _, n := range byUser[logins[i]] {
			action := claims[n].Action
			if _, known := scopes[action]; !known {
				scopes[action] = scopeOf(rows, 0, action)
			}
			if outcome := u.breach(scopes[action], &regions[n], claims[n].Always); !outcome.IsEmpty() {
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

func (u *universe) breach(user scope, cards *row, always bool) Outcome {
	near := func(rows []row) (kept []row) {
		for i := range rows {
			if rows[i].box.MayMeet(&cards.box) {
				kept = append(kept, rows[i])
			}
		}
		return kept
	}
	user = scope{grants: near(user.grants), denials: near(user.denials)}
	if always {
		return u.find(scope{grants: []row{*cards}}, user, nil)
	}
	return u.find(user, scope{}, cards)
}
