package policies

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/topdown"

	"dopusk/data/access"
	"dopusk/internal/message"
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
	model := p.model
	users := slices.DeleteFunc(slices.Sorted(maps.Keys(model.Users)), func(id string) bool { return model.Users[id].Disabled })
	// The site's rows alone take a small part of the time of a whole scope, and nothing else in one can fail.
	query, err := rego.New(
		rego.Query(`{"faults": data.archive.site_faults, "rows": [data.archive.denial(r.id, r.what, []) | some r in data.archive.site_rules]}`),
		rego.Compiler(p.compiler), rego.Capabilities(capabilities()), rego.Store(p.store), rego.StrictBuiltinErrors(true),
		rego.GenerateJSON(func(term *ast.Term, _ *rego.EvalContext) (any, error) { return term, nil }),
	).PrepareForEval(ctx)
	if err != nil {
		return nil, err
	}
	faults := faultsOf(ctx, users, func(user string) error {
		return p.trySite(ctx, query, Question{User: user, Time: now.In(model.Location)})
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	victims, causes := map[string][]string{}, map[string]access.Problem{} // by the cause's place and English
	for i, fault := range faults {
		if fault == nil {
			continue
		}
		cause := problemAt(start, message.Of(fault))
		if located, ok := errors.AsType[*topdown.Error](fault); ok && located.Location != nil && p.site[located.Location.File] != nil {
			cause = problemAt(placeOf(located.Location), message.Concat(located.Message))
		}
		if victims[cause.String()] == nil && len(victims) >= maxCauses {
			cause = problemAt(start, message.New("policy.OtherCauses"))
		}
		key := cause.String()
		victims[key], causes[key] = append(victims[key], users[i]), cause
	}
	var problems access.Problems
	for key, cause := range causes {
		m := message.New("policy.FailsFor", message.Capped(victims[key], maxNamed), cause.Origin.Or(cause.Message))
		problems = append(problems, problemAt(cause.Place, m))
	}
	return problems.Sorted(), nil
}

func (p *Policy) trySite(ctx context.Context, query rego.PreparedEvalQuery, q Question) error {
	input, err := q.input()
	if err != nil {
		return err
	}
	result, err := eval(ctx, query, input)
	if err != nil {
		return err
	}
	if faults, _ := listOf(member(result, "faults"), text); len(faults) > 0 {
		return errors.New(faults[0])
	}
	_, err = listOf(member(result, "rows"), p.rows.ownRow)
	return err
}

// faultsOf gives up once the policy has run out of time, which for all the staff would take hours.
func faultsOf(ctx context.Context, users []string, try func(user string) error) []error {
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
				if faults[i] = try(users[i]); faults[i] != nil && time.Since(began) >= deadline {
					stuck.Store(true)
				}
			}
		})
	}
	workers.Wait()
	return faults
}
