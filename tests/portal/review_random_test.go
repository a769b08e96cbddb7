package portal

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/site"
)

func TestRandomDropsTakeOnlyWhatWasDropped(t *testing.T) {
	taken := 0
	for seed := range uint64(5) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			e, dir, ctx, dice := random.Enterprise(seed, time.Now()), t.TempDir(), t.Context(), rand.New(rand.NewPCG(seed, 1))
			must(t, e.WriteRules(dir))
			s, admin := site.Start(t, archive.Options{Rules: dir, Serving: true}), archive.Caller{User: access.Login(e.Users[0].Login)}
			before, err := s.Workstation(ctx, admin)
			must(t, err)
			must(t, before.StartRound(ctx))
			whole, err := before.Round(ctx, 1)
			must(t, err)
			verdicts, dropped := map[string]archive.RoundVerdict{}, map[[2]string]bool{}
			for _, line := range whole.Lines {
				if line.MayDecide && dice.IntN(2) == 0 {
					verdicts[line.ID] = "drop"
					for _, p := range line.People {
						dropped[[2]string{line.Rule.ID, p.Login}] = true
					}
				}
			}
			must(t, s.DecideRound(ctx, admin, 1, verdicts))
			must(t, before.CloseRound(ctx, 1))
			change, byHand, err := before.RoundDrops(ctx, 1)
			if must(t, err); change.Ops != nil {
				_, err = before.Save(ctx, change, "Review")
				must(t, err)
			}
			after, err := s.Workstation(ctx, admin)
			must(t, err)
			for id, rule := range before.Model.Rules {
				was, is := before.Model.Covered(rule), []string(nil)
				if now := after.Model.Rules[id]; now != nil {
					is = after.Model.Covered(now)
				}
				for login, user := range before.Model.Users {
					had, has, isDropped := slices.Contains(was, login), slices.Contains(is, login), dropped[[2]string{id, login}]
					if has && !had || had && !has && !isDropped && !user.Disabled || has && isDropped && !slices.Contains(byHand, id) {
						t.Errorf("%s for %s: had %v, has %v, dropped %v", id, login, had, has, isDropped)
					} else if isDropped && !has {
						taken++
					}
				}
			}
		})
	}
	if taken < 10 {
		t.Errorf("only %d grants were taken, which proves little", taken)
	}
}
