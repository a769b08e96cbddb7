package policies

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/open-policy-agent/opa/v1/topdown"

	"dopusk/data/access"
)

// A malformed row may quote its user, and then each user has a cause of their own.
const maxCauses, maxNamed = 10, 3

// IdleSite returns where the site's Rego starts, if it has some and defines neither allow nor deny.
func (p *Policy) IdleSite() (at access.Place, idle bool) {
	at, offers := p.sitePlace()
	return at, len(p.site) > 0 && !offers
}

// sitePlace is that of the site's first allow or deny, or else of its first file.
func (p *Policy) sitePlace() (at access.Place, offers bool) {
	for i, name := range slices.Sorted(maps.Keys(p.site)) {
		if rule := firstOffer(p.site[name]); rule != nil {
			return placeOf(rule.Location), true
		} else if i == 0 {
			at = placeOf(p.site[name].Package.Location)
		}
	}
	return at, false
}

// Sweep evaluates site policy for every active user, with no context, and groups the failures by cause.
func (p *Policy) Sweep(ctx context.Context, now time.Time) (access.Problems, error) {
	start, offers := p.sitePlace()
	if !offers {
		return nil, nil
	}
	model := p.rows.model
	users := slices.DeleteFunc(slices.Sorted(maps.Keys(model.Users)), func(id string) bool { return model.Users[id].Disabled })
	faults := p.faultsOf(ctx, users, now.In(model.Location))
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	victims := map[access.Problem][]string{}
	for i, fault := range faults {
		if fault == nil {
			continue
		}
		cause := access.Problem{Place: start, Message: fault.Error()}
		if located, ok := errors.AsType[*topdown.Error](fault); ok && located.Location != nil && p.site[located.Location.File] != nil {
			cause = access.Problem{Place: placeOf(located.Location), Message: located.Message}
		}
		if victims[cause] == nil && len(victims) >= maxCauses {
			cause = access.Problem{Place: start, Message: "other causes"}
		}
		victims[cause] = append(victims[cause], users[i])
	}
	var problems access.Problems
	for cause, users := range victims {
		cause.Message = fmt.Sprintf("site policy fails for %s: %s", someOf(users), cause.Message)
		problems = append(problems, cause)
	}
	return problems.Sorted(), nil
}

// faultsOf gives up once the policy has run out of time, which for all the staff would take hours.
func (p *Policy) faultsOf(ctx context.Context, users []string, now time.Time) []error {
	faults := make([]error, len(users))
	var (
		workers sync.WaitGroup
		taken   atomic.Int64
		stuck   atomic.Bool
	)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(users) && !stuck.Load() && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				began := time.Now()
				if _, faults[i] = p.Scopes(ctx, Question{User: users[i], Time: now}); faults[i] != nil && time.Since(began) >= deadline {
					stuck.Store(true)
				}
			}
		})
	}
	workers.Wait()
	return faults
}

func someOf(users []string) string {
	if len(users) <= maxNamed {
		return strings.Join(users, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(users[:maxNamed], ", "), len(users)-maxNamed)
}
