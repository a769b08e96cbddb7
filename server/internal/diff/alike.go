package diff

import (
	"context"
	"encoding/binary"
	"slices"
	"sync"

	"dopusk/data/access"
)

// A cohort is users whom nothing but edits of rules touch, and whom those rules cannot tell apart. Under NEW each keeps
// their other rows, so the policy is asked about only one of them.
type cohort struct {
	once sync.Once
	rows []access.Bearing // of the changed rules
	err  error
}

// cohorts are by login. A user who has none is asked about under both sides.
type cohorts struct {
	of      map[string]*cohort
	changed map[string]bool // the ids of the rules
}

func (c *comparison) newCohorts(logins []string, changes []ruleChange) cohorts {
	all := cohorts{map[string]*cohort{}, map[string]bool{}}
	rulesOf := map[string][]byte{}
	for i, change := range changes {
		all.changed[change.id] = true
		for _, login := range c.new.staff.Logins(c.new.peopleOf(change.new)) {
			rulesOf[login] = binary.AppendUvarint(rulesOf[login], uint64(i))
		}
	}
	type traits struct {
		role, rules string
		disabled    bool
	}
	byTraits := map[traits]*cohort{}
	for _, login := range logins {
		u := c.new.Model.Users[login]
		key := traits{u.Role, string(rulesOf[login]), u.Disabled}
		if byTraits[key] == nil {
			byTraits[key] = new(cohort)
		}
		all.of[login] = byTraits[key]
	}
	return all
}

// scopesAfter gives the user's rows under NEW.
func (c *comparison) scopesAfter(ctx context.Context, login string, before *access.Scopes) (*access.Scopes, error) {
	alike := c.cohorts.of[login]
	if alike == nil {
		return c.scopes(ctx, c.new, login)
	}
	isChanged := func(row access.Bearing) bool { return c.cohorts.changed[row.Rule] }
	alike.once.Do(func() {
		var scopes *access.Scopes
		if scopes, alike.err = c.scopes(ctx, c.new, login); alike.err == nil {
			alike.rows = slices.Clone(slices.DeleteFunc(scopes.Rows, func(row access.Bearing) bool { return !isChanged(row) }))
		}
	})
	return &access.Scopes{Rows: append(slices.DeleteFunc(slices.Clone(before.Rows), isChanged), alike.rows...)}, alike.err
}
