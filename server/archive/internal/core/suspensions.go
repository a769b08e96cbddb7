package core

import (
	"context"
	"maps"
	"slices"

	"dopusk/bundles"
	"dopusk/server/internal/auth"
)

// AllSuspensions returns them by id. It is called with the write lock held.
func (c *Core) AllSuspensions() map[string]auth.Suspension {
	all := c.Suspensions.All()
	maps.Copy(all, c.Unstored)
	return all
}

// RulesInForce is [Core.NewRules] with the suspensions. It is called with the write lock held.
func (c *Core) RulesInForce(ctx context.Context, written *bundles.Revision) (r *Rules, err error) {
	r = c.NewRules(written)
	if r.Suspended = r.FallOn(c.AllSuspensions()); len(r.Suspended) > 0 {
		r.Revision, err = written.Disabling(ctx, slices.Collect(maps.Keys(r.Suspended)))
	}
	return Unless(r, err)
}

// FallOn returns the suspensions by the logins that they fall on now.
func (h Holders) FallOn(suspensions map[string]auth.Suspension) map[string]auth.Suspension {
	byLogin := map[string]auth.Suspension{}
	for _, s := range suspensions {
		for _, login := range h.LoginsNow(s.Person, s.User) {
			byLogin[login] = s
		}
	}
	return byLogin
}

// ChangeSuspensions runs change under the write lock, and then puts the suspensions in force, even if it failed.
// It reads no rules, which may be broken or out of reach: change is given nil if none are loaded.
func (c *Core) ChangeSuspensions(ctx context.Context, change func(*View) error) error {
	unlock, err := c.lockPeers(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	c.writing.Lock()
	defer c.writing.Unlock()
	old := c.view.Load()
	if old != nil && c.Peers != nil {
		if old, err = c.catchUp(ctx); err != nil { // rules that this process cannot use must not stop a suspension
			return change(nil)
		}
	}
	outcome := change(old)
	if old == nil || maps.Equal(old.Suspended, old.FallOn(c.AllSuspensions())) {
		return outcome
	}
	ctx = context.WithoutCancel(ctx) // what is stored must be in force
	rules, err := c.RulesInForce(ctx, old.Written)
	if err != nil {
		return err
	}
	rules.Epoch, rules.LoadedAt = old.Epoch, old.LoadedAt
	rules.Inherit(old.Rules)
	c.SetRevision(ctx, &View{rules, old.Cards})
	return outcome
}

// IsEnabled reports whether the rules as they are written have the user, and do not disable them.
func (r *Rules) IsEnabled(ctx context.Context, user string) (bool, error) {
	standingOf := r.Standing
	if _, suspended := r.Suspended[user]; suspended {
		standingOf = r.Written.Policy.Standing
	}
	standing, err := standingOf(ctx, user)
	return standing.Active, err
}
