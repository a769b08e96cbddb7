package usage

import (
	"context"
	"fmt"
	"time"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/policies"
	"dopusk/server/archive/internal/core"
)

// An asker puts a record's question again, to one revision.
type asker struct {
	*core.View
	now   time.Time // in the revision's zone
	fixed bool      // ask at that very moment, whenever the record was made
}

// newAsker starts with those of the server's answers that hold for the revision. It keeps new ones apart, so as to evict none.
func newAsker(c *core.Core, revision *bundles.Revision, cards *catalog.Snapshot, now time.Time) *asker {
	rules := (&core.Core{Now: c.Now}).NewRules(revision)
	if v := c.Loaded(); v != nil {
		rules.Inherit(v.Rules)
	}
	return &asker{View: &core.View{Rules: rules, Cards: cards}, now: now.In(revision.Model.Location)}
}

// when is today at the record's hour, so that the rules which count are today's. If site policy reads the calendar,
// it is the next such day of the week: else a run on a Sunday would refuse a whole week's work.
func (a *asker) when(recorded time.Time) time.Time {
	if a.fixed {
		return a.now
	}
	recorded = recorded.In(a.now.Location())
	year, month, day := a.now.Date()
	if a.Policy.ReadsCalendar() {
		day += int(recorded.Weekday()-a.now.Weekday()+7) % 7
	}
	return time.Date(year, month, day, recorded.Hour(), 0, 0, 0, a.now.Location())
}

func (a *asker) scopes(ctx context.Context, user string, e *entry) (*catalog.Reach, error) {
	// Turns are by caller, and one caller for all users would leave a core idle.
	scopes, err := a.ScopesOf(ctx, core.Caller{User: user}, policies.Question{User: user, Time: a.when(e.Time), Context: e.Input.Context})
	if err != nil {
		return nil, fmt.Errorf("for the user %s, in the record of %s: %w", user, e.Time.Format(time.RFC3339), err)
	}
	return scopes, nil
}
